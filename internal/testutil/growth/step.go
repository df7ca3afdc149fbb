package growth

import (
	"fmt"
	"strconv"
)

func (f *file) space() string { return f.add("GEOMETRIC_REPRESENTATION_CONTEXT('','',3)") }

func (f *file) point(x int) string { return f.add(fmt.Sprintf("CARTESIAN_POINT('',(%d.,0.,0.))", x)) }

func (f *file) placement(x int) string { return f.add("AXIS2_PLACEMENT_3D(''," + f.point(x) + ",$,$)") }

func (f *file) shape(context string, items ...string) string {
	return f.add("SHAPE_REPRESENTATION(''," + list(items...) + "," + context + ")")
}

// colour gives a whole one style, and each of its parts another.
func (f *file) colour(context, whole string, parts []string) {
	red := f.add("COLOUR_RGB('',1.,0.,0.)")
	style := func() string {
		marker := f.add("POINT_STYLE('',MARKER_TYPE(.DOT.),POSITIVE_LENGTH_MEASURE(1.)," + red + ")")
		return list(f.add("PRESENTATION_STYLE_ASSIGNMENT(" + list(marker) + ")"))
	}
	base := f.add("STYLED_ITEM(''," + style() + "," + whole + ")")
	overrides := times(len(parts), func(i int) string {
		return f.add("OVER_RIDING_STYLED_ITEM(''," + style() + "," + parts[i] + "," + base + ")")
	})
	f.add("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION(''," + list(append(overrides, base)...) + "," + context + ")")
}

func colourOverrides(f *file, size int) {
	context, points := f.space(), times(size, f.point)
	set := f.add("GEOMETRIC_SET(''," + list(points...) + ")")
	f.shape(context, set)
	f.colour(context, set, points)
}

func colouredSegments(f *file, size int) {
	context, points := f.space(), times(size+1, f.point)
	lines := times(size, func(i int) string { return f.add("POLYLINE(''," + list(points[i:i+2]...) + ")") })
	segments := times(size, func(i int) string { return f.add("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.," + lines[i] + ")") })
	curve := f.add("COMPOSITE_CURVE(''," + list(segments...) + ",.F.)")
	f.shape(context, curve)
	f.colour(context, curve, lines)
}

// face has straight edges, and lies on the given surface.
func (f *file) face(surface string, corners int) string {
	points := times(corners, f.point)
	vertices := times(corners, func(i int) string { return f.add("VERTEX_POINT(''," + points[i] + ")") })
	along := f.add("VECTOR(''," + f.add("DIRECTION('',(1.,0.,0.))") + ",1.)")
	edges := times(corners, func(i int) string {
		line := f.add("LINE(''," + points[i] + "," + along + ")")
		edge := f.add("EDGE_CURVE(''," + vertices[i] + "," + vertices[(i+1)%corners] + "," + line + ",.T.)")
		return f.add("ORIENTED_EDGE('',*,*," + edge + ",.T.)")
	})
	bound := f.add("FACE_OUTER_BOUND(''," + f.add("EDGE_LOOP('',"+list(edges...)+")") + ",.T.)")
	return f.add("ADVANCED_FACE(''," + list(bound) + "," + surface + ",.T.)")
}

func (f *file) solid(faces, corners int) {
	context, plane := f.space(), f.add("PLANE('',"+f.placement(0)+")")
	shell := f.add("CLOSED_SHELL(''," + list(times(faces, func(int) string { return f.face(plane, corners) })...) + ")")
	f.add("ADVANCED_BREP_SHAPE_REPRESENTATION(''," + list(f.add("MANIFOLD_SOLID_BREP('',"+shell+")")) + "," + context + ")")
}

func facesOfAShell(f *file, size int) { f.solid(size, 3) }

func edgesOfALoop(f *file, size int) { f.solid(1, size) }

func itemsOfARepresentation(f *file, size int) { f.shape(f.space(), times(size, f.placement)...) }

func representationsInAContext(f *file, size int) {
	context, origin := f.space(), f.placement(0)
	for i := range size {
		f.shape(context, origin, f.point(i))
	}
}

func pointsOfASpline(f *file, size int) {
	weights := times(size, func(int) string { return "1." })
	knots := times(size, func(i int) string { return strconv.Itoa(i) + "." })
	repeats := times(size, func(int) string { return "1" })
	repeats[0], repeats[size-1] = "2", "2"
	f.shape(f.space(), f.add("(BOUNDED_CURVE()B_SPLINE_CURVE(1,"+list(times(size, f.point)...)+",.UNSPECIFIED.,.F.,.F.)"+
		"B_SPLINE_CURVE_WITH_KNOTS("+list(repeats...)+","+list(knots...)+",.UNSPECIFIED.)CURVE()"+
		"GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE("+list(weights...)+")REPRESENTATION_ITEM(''))"))
}

type product struct{ definition, shape, origin string }

// products returns a function that adds a product with a shape.
func (f *file) products() func(number int) product {
	application := f.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")
	discipline := f.add("PRODUCT_CONTEXT(''," + application + ",'mechanical')")
	stage := f.add("PRODUCT_DEFINITION_CONTEXT('part definition'," + application + ",'design')")
	return func(number int) product {
		item := f.add(fmt.Sprintf("PRODUCT('%d','','',(%s))", number, discipline))
		f.add("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$," + list(item) + ")")
		version := f.add("PRODUCT_DEFINITION_FORMATION('',''," + item + ")")
		p := product{definition: f.add("PRODUCT_DEFINITION('design',''," + version + "," + stage + ")"), origin: f.placement(0)}
		p.shape = f.shape(f.space(), p.origin)
		f.add("SHAPE_DEFINITION_REPRESENTATION(" + f.add("PRODUCT_DEFINITION_SHAPE('','',"+p.definition+")") + "," + p.shape + ")")
		return p
	}
}

func assembly(f *file, size int, deep bool) {
	newProduct := f.products()
	whole := newProduct(0)
	for i := 1; i <= size; i++ {
		part := newProduct(i)
		usage := f.add(fmt.Sprintf("NEXT_ASSEMBLY_USAGE_OCCURRENCE('%d','','',%s,%s,$)", i, whole.definition, part.definition))
		motion := f.add("ITEM_DEFINED_TRANSFORMATION('',''," + part.origin + "," + whole.origin + ")")
		placed := f.add("(REPRESENTATION_RELATIONSHIP('',''," + part.shape + "," + whole.shape + ")" +
			"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(" + motion + ")SHAPE_REPRESENTATION_RELATIONSHIP())")
		f.add("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(" + placed + "," + f.add("PRODUCT_DEFINITION_SHAPE('','',"+usage+")") + ")")
		if deep {
			whole = part
		}
	}
}

func mappedItems(f *file, size int, deep bool) {
	newMap := func(items ...string) string {
		origin := f.placement(0)
		return f.add("REPRESENTATION_MAP(" + origin + "," + f.shape(f.space(), append(items, origin)...) + ")")
	}
	source := newMap()
	var uses []string
	for i := range size {
		if uses = append(uses, f.add("MAPPED_ITEM('',"+source+","+f.placement(i)+")")); deep && i < size-1 {
			source, uses = newMap(uses...), nil
		}
	}
	f.shape(f.space(), uses...)
}

func propertiesOfAProduct(f *file, size int) {
	owner, context := f.products()(0), f.add("REPRESENTATION_CONTEXT('','')")
	for i := range size {
		property := f.add(fmt.Sprintf("PROPERTY_DEFINITION('p%d','',%s)", i, owner.definition))
		value := f.add("REPRESENTATION(''," + list(f.add("DESCRIPTIVE_REPRESENTATION_ITEM('','x')")) + "," + context + ")")
		f.add("PROPERTY_DEFINITION_REPRESENTATION(" + property + "," + value + ")")
	}
}
