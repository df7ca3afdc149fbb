// Package reader turns the bytes of a Part 21 file, or of JSON, into a model.
// It fails only where there is no file to speak of. What is wrong inside one is
// kept, and becomes a problem of the model.
package reader

import (
	"errors"
	"io"
	"slices"

	"github.com/expressc/expressc/internal/runtime/exchange"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// A File is an exchange file in memory, of which only the header has been read.
// It has no exported field, so that the public package can define its File on it.
type File struct {
	outline outline // as it stands after the header
}

// Open takes in all of r, unpacks it and reads its header.
func Open(r io.Reader, options ...Option) (*File, error) {
	chosen, err := choose(options)
	if err != nil {
		return nil, err
	}
	text, err := load(r, chosen.limits)
	if err != nil {
		return nil, err
	}
	file := &File{outline{settings: chosen}}
	if err := file.outline.open(text); err != nil {
		return nil, err
	}
	return file, nil
}

// Source returns what is known of the file so far, which callers must not change.
func (f *File) Source() *exchange.Source { return &f.outline.source }

// Read reads the file's instances into a new model. It may be called again.
func (f *File) Read(schema *impl.Schema) (*impl.Model, error) {
	if schema == nil {
		return nil, errors.New("reading needs a schema")
	}
	outline := f.outline
	outline.log.problems = slices.Clone(outline.log.problems)
	return readInstances(&outline, schema)
}
