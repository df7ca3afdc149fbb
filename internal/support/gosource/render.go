package gosource

import (
	"bytes"

	"github.com/dave/jennifer/jen"
)

// A Renderer turns files into text, one after another. Its zero value is ready for use.
type Renderer struct{ head, part, body bytes.Buffer }

// Render returns the text of an empty file once each of parts has added to it,
// laid out by [Format]. Only one part's tree is in memory at a time.
func (r *Renderer) Render(file *jen.File, parts ...func(*jen.File)) ([]byte, error) {
	file.NoFormat = true
	r.body.Reset()
	for _, fill := range parts {
		fill(file)
		r.part.Reset()
		if err := file.Render(&r.part); err != nil {
			return nil, err
		}
		// The file remembers its imports. Without its declarations, it gives what stood before them.
		file.Group = jen.NewFile("").Group
		r.head.Reset()
		if err := file.Render(&r.head); err != nil {
			return nil, err
		}
		r.body.Write(r.part.Bytes()[r.head.Len():])
	}
	r.head.Write(r.body.Bytes())
	return Format(r.head.Bytes())
}
