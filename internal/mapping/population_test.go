package mapping_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/mapping"
	"github.com/expressc/expressc/internal/mapping/syntax"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/tool/listing"
	"github.com/expressc/expressc/schemas"
)

func parseBundled(t testing.TB, name string) *syntax.File {
	t.Helper()
	source, ok := mapping.Find(schemas.FS, name)
	require.True(t, ok, name)
	file, diagnostics, err := source.Parse(bundled)
	require.NoError(t, err)
	require.Empty(t, diagnostics)
	return file
}

func loadSchema(t testing.TB, roots ...string) *express.Schema {
	t.Helper()
	schema, err := expressc.Load(roots...)
	require.NoError(t, err)
	return schema
}

// population reads the records of a DATA section.
func population(t testing.TB, schema *express.Schema, records string) *express.Model {
	t.Helper()
	var name string
	for _, module := range schema.Modules() {
		if module.Root {
			name = module.Name
		}
	}
	model, err := part21.Read(strings.NewReader("ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"+
		"FILE_SCHEMA(('"+strings.ToUpper(name)+"'));ENDSEC;DATA;\n"+records+"\nENDSEC;END-ISO-10303-21;"), schema)
	require.NoError(t, err)
	for _, problem := range (*impl.Model)(model).Problems() {
		require.True(t, problem.Warning, "%+v", problem)
	}
	return model
}

func list(t testing.TB, module *mapping.Module, model *express.Model) *listing.Listing {
	t.Helper()
	found, err := listing.Make(t.Context(), "", module, model)
	require.NoError(t, err)
	require.Empty(t, found.Failures)
	return found
}

func place(clause string, variant int) string {
	if variant == 0 {
		return clause
	}
	return fmt.Sprint(clause, "/", variant)
}

// findings gives "Entity #1 clause" for each object, and "Entity #1 attribute
// target clause" for each variant that leads to each of its targets.
func findings(t testing.TB, module *mapping.Module, model *express.Model) []string {
	t.Helper()
	var lines []string
	for _, object := range list(t, module, model).Objects {
		subject := fmt.Sprint(object.Entity, " #", object.Instance.ID(), " ")
		lines = append(lines, subject+place(object.Clause, object.Variant))
		for _, attribute := range object.Attributes {
			for _, target := range attribute.Targets {
				for _, variant := range target.Variants {
					lines = append(lines, subject+attribute.Name+" "+show(target.Value)+" "+place(variant.Clause, variant.Number))
				}
			}
		}
	}
	return lines
}

func show(v impl.Value) string {
	switch {
	case v.Object() != nil:
		return fmt.Sprint("#", v.Object().ID())
	case v.Kind() == impl.KindString:
		return "'" + v.Text() + "'"
	}
	return v.String()
}

// placeOf names a clause's variant as findings does.
func placeOf(clause *syntax.Clause, variant int) string {
	if clause.Variants[variant].Description == "" {
		return clause.Number
	}
	return place(clause.Number, variant+1)
}
