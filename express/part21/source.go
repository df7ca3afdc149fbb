package part21

import (
	"strings"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// A source is what a model keeps of its file besides the instances.
type source struct {
	header      Header
	headerExtra []statement // SECTION_LANGUAGE and the like, and user-defined entities
	anchors     []anchor
	references  []reference
	sections    []section
	// sectionOf lacks the instances of the last section, which new ones join.
	sectionOf  map[*impl.Object]int
	remnants   []remnant
	signatures []string

	hasConstants bool // such as #INCH
}

// A statement is a keyword with parameters, which no schema explains.
type statement struct {
	keyword string
	values  []impl.Value
}

// A section is the head of a DATA section.
type section struct {
	named      bool
	name       string
	identifier string // the governing schema, as given
	schema     string // its name alone
	head       place
}

// A remnant is the text of a record with a syntax error. The writer puts it in
// a comment, so that its output is strict and yet nothing is lost.
type remnant struct {
	object *impl.Object // what could be read of it, or nil
	text   string
}

func newRemnant(o *impl.Object, text string) remnant {
	return remnant{o, strings.Clone(strings.TrimSpace(text))}
}

// sourceOf returns what a model has of a file, which is nothing if it was built.
func sourceOf(model *impl.Model) source {
	if kept, wasRead := model.Source().(*source); wasRead {
		return *kept
	}
	return source{}
}

// SchemaNames returns the names in FILE_SCHEMA.
func (s *source) SchemaNames() []string {
	var names []string
	for _, identifier := range s.header.Schemas {
		if name := schemaName(identifier); name != "" {
			names = append(names, name)
		}
	}
	return names
}

func (s *source) isThirdEdition() bool { return strings.HasPrefix(s.header.ImplementationLevel, "4") }

// schemaName drops the object identifier from 'NAME { 1 0 10303 214 1 1 1 1 }'.
func schemaName(identifier string) string {
	name, _, _ := strings.Cut(identifier, "{")
	return strings.TrimSpace(name)
}
