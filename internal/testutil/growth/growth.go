// Package growth writes exchange files in which one thing grows and all else
// stays as it is. Copies of a small file hide what is quadratic inside one
// large part, and these show it.
package growth

import (
	"fmt"
	"strings"
)

// A Shape is a family of files.
type Shape struct {
	Name string
	// Kind is STEP or IFC. The first suits AP214 and AP242, and the second IFC4.
	Kind string
	fill func(f *file, size int)
}

// Shapes lists all families.
var Shapes = []Shape{
	{"colour overrides", "STEP", colourOverrides},
	{"segments of one coloured curve", "STEP", colouredSegments},
	{"faces of one shell", "STEP", facesOfAShell},
	{"edges of one loop", "STEP", edgesOfALoop},
	{"items of one representation", "STEP", itemsOfARepresentation},
	{"representations in one context", "STEP", representationsInAContext},
	{"points of one spline", "STEP", pointsOfASpline},
	{"width of an assembly", "STEP", func(f *file, size int) { assembly(f, size, false) }},
	{"depth of an assembly", "STEP", func(f *file, size int) { assembly(f, size, true) }},
	{"width of mapped items", "STEP", func(f *file, size int) { mappedItems(f, size, false) }},
	{"depth of mapped items", "STEP", func(f *file, size int) { mappedItems(f, size, true) }},
	{"properties of one product", "STEP", propertiesOfAProduct},
	{"properties of one set", "IFC", propertiesOfASet},
	{"property sets of one wall", "IFC", setsOfAWall},
	{"walls of one storey and type", "IFC", wallsOfAStorey},
	{"faces of one solid", "IFC", facesOfASolid},
	{"items of one shape", "IFC", itemsOfAShape},
	{"segments of one profile", "IFC", segmentsOfAProfile},
	{"depth of placements", "IFC", nestedPlacements},
	{"depth of clippings", "IFC", nestedClippings},
}

// File returns the file of the given size, with a header that names the schema.
func (s Shape) File(schema string, size int) []byte {
	f := &file{}
	s.fill(f, size)
	return fmt.Appendf(nil, "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"+
		"FILE_SCHEMA(('%s'));\nENDSEC;\nDATA;\n%sENDSEC;\nEND-ISO-10303-21;\n", schema, &f.records)
}

type file struct {
	records strings.Builder
	count   int
}

// add writes a record, and returns a reference to it.
func (f *file) add(record string) string {
	f.count++
	fmt.Fprintf(&f.records, "#%d=%s;\n", f.count, record)
	return fmt.Sprint("#", f.count)
}

// times returns what each gives for the numbers from 0.
func times(count int, each func(i int) string) []string {
	references := make([]string, count)
	for i := range references {
		references[i] = each(i)
	}
	return references
}

func list(references ...string) string { return "(" + strings.Join(references, ",") + ")" }
