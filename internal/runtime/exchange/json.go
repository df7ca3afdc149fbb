package exchange

import (
	"strings"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// JSONVersion is the version of the JSON that has a [Preamble]. Version 1 is
// the instances alone.
const JSONVersion = 2

// A Preamble is the first object of JSON, before the instances. What few files
// have and no schema explains is a statement in the syntax of Part 21.
type Preamble struct {
	Version float64 `json:"version"`        // which some tools write as 2.0
	Root    uint64  `json:"root,omitempty"` // the instance that the others were written for
	Header  *Header `json:"header,omitempty"`

	HeaderEntities []string      `json:"header_entities,omitempty"`
	Anchors        []string      `json:"anchors,omitempty"`
	References     []string      `json:"references,omitempty"`
	Sections       []JSONSection `json:"sections,omitempty"`
	Signatures     []string      `json:"signatures,omitempty"`
	Unreadable     []string      `json:"unreadable,omitempty"`
}

// A JSONSection is the head of a DATA section.
type JSONSection struct {
	Name   string `json:"name"`
	Schema string `json:"schema"`
}

// KeysOf returns the name in JSON of each of a shape's parameters.
func KeysOf(shape *impl.Shape) []string {
	uses := map[string]int{}
	for i := range shape.Parameters {
		uses[shape.Parameters[i].Current.Key]++
	}
	keys := make([]string, len(shape.Parameters))
	for i := range keys {
		slot := &shape.Parameters[i]
		if keys[i] = slot.Current.Key; uses[keys[i]] > 1 {
			keys[i] = strings.ToLower(slot.Original.Entity.Name) + "." + slot.Original.Key
		}
	}
	return keys
}
