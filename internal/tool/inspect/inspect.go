// Package inspect describes a resolved model for people and for programs. A
// model, and perhaps a name in it, go in; text or JSON comes out.
package inspect

import (
	"encoding/json"
	"io"
	"slices"
	"strings"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/gogen/goname"
	"github.com/expressc/expressc/internal/support/spelling"
	"github.com/expressc/expressc/resolver"
)

// Options selects what is written, and how.
type Options struct {
	// Name asks for the declarations or the schema of that name, in any letter
	// case and perhaps as SCHEMA.NAME. Without it the whole model is listed.
	Name string
	// JSON selects JSON instead of text.
	JSON bool
}

// Write describes the model. If Options.Name names nothing, it writes nothing
// and returns an error diagnostic. The error is that of the writer.
func Write(w io.Writer, model *resolver.Model, options Options) (diag.List, error) {
	schemas, objects := model.Schemas, declarations(model)
	if options.Name != "" {
		all := objects
		if schemas, objects = find(model, all, options.Name); len(schemas)+len(objects) == 0 {
			return diag.List{unknownName(model, all, options.Name)}, nil
		}
	}
	d := describer{model: model, goNames: goname.New(model), detailed: options.Name != "", lowerCase: options.JSON}
	r := d.report(schemas, objects)
	if options.JSON {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return nil, encoder.Encode(r)
	}
	var out page
	if d.detailed {
		out.details(r)
	} else {
		out.overview(r)
	}
	_, err := io.WriteString(w, out.String())
	return nil, err
}

func declarations(m *resolver.Model) []resolver.Object {
	return slices.Concat(asObjects(m.Entities), asObjects(m.Types), asObjects(m.Constants), asObjects(m.Functions),
		asObjects(m.Procedures), asObjects(m.Rules), asObjects(m.SubtypeConstraints))
}

func asObjects[T resolver.Object](list []T) []resolver.Object {
	return each(list, func(object T) resolver.Object { return object })
}

// each maps a list. The result is never nil, so that JSON has [] and not null.
func each[T, U any](list []T, convert func(T) U) []U {
	converted := make([]U, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

// find returns what has the name where it is declared, or under AS in any schema.
func find(model *resolver.Model, all []resolver.Object, name string) (schemas []*resolver.Schema, objects []resolver.Object) {
	scopes := model.Schemas
	if schemaName, rest, qualified := strings.Cut(name, "."); qualified {
		schema := model.Schema(schemaName)
		if schema == nil {
			return nil, nil
		}
		if named := model.LookupType(name); named != nil {
			return nil, []resolver.Object{named}
		}
		scopes, name = []*resolver.Schema{schema}, rest
	} else if schema := model.Schema(name); schema != nil {
		schemas = append(schemas, schema)
	}
	named := make(map[resolver.Object]bool)
	for _, schema := range scopes {
		if visible := schema.Lookup(name); visible != nil {
			named[visible.Object] = true
		}
	}
	for _, object := range all {
		if named[object] {
			objects = append(objects, object)
		}
	}
	return schemas, objects
}

func unknownName(model *resolver.Model, all []resolver.Object, name string) diag.Diagnostic {
	d := diag.Errorf(diag.Span{}, "unknown-name", "the roots reach nothing named %s", name)
	bare := name[strings.IndexByte(name, '.')+1:]
	for _, schema := range model.Schemas {
		visible := schema.Lookup(bare)
		if visible == nil || visible.From != nil {
			continue
		}
		declared := visible.Object.Declared()
		if declared.Reached {
			return d.WithSuggestion(schema.Name + "." + declared.Name)
		}
		return d.WithNote(declared.Span, "schema %s declares it, but no root interfaces or needs it", schema.Name)
	}
	names := each(all, func(object resolver.Object) string { return object.Declared().Name })
	names = append(names, each(model.Schemas, func(schema *resolver.Schema) string { return schema.Name })...)
	return d.WithSuggestion(spelling.Closest(bare, slices.Values(names)))
}
