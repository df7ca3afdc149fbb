package growth

import "fmt"

// rooted adds an instance of a subtype of IfcRoot, with an identifier and a name of its own.
func (f *file) rooted(entity, attributes string) string {
	return f.add(fmt.Sprintf("%s('%022d',$,'n%[2]d',$,%s)", entity, f.count, attributes))
}

func (f *file) ifcPoint(x int) string { return f.add(fmt.Sprintf("IFCCARTESIANPOINT((%d.,0.,0.))", x)) }

func (f *file) ifcPlacement(x int) string {
	return f.add("IFCAXIS2PLACEMENT3D(" + f.ifcPoint(x) + ",$,$)")
}

func (f *file) wall(placement, shape string) string {
	return f.rooted("IFCWALL", "$,"+placement+","+shape+",$,$")
}

func (f *file) propertySet(properties int) string {
	return f.rooted("IFCPROPERTYSET", list(times(properties, func(i int) string {
		return f.add(fmt.Sprintf("IFCPROPERTYSINGLEVALUE('p%d',$,IFCLABEL('x'),$)", i))
	})...))
}

func propertiesOfASet(f *file, size int) {
	f.rooted("IFCRELDEFINESBYPROPERTIES", list(f.wall("$", "$"))+","+f.propertySet(size))
}

func setsOfAWall(f *file, size int) {
	wall := f.wall("$", "$")
	for range size {
		f.rooted("IFCRELDEFINESBYPROPERTIES", list(wall)+","+f.propertySet(1))
	}
}

func wallsOfAStorey(f *file, size int) {
	walls := list(times(size, func(int) string { return f.wall("$", "$") })...)
	f.rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", walls+","+f.rooted("IFCBUILDINGSTOREY", "$,$,$,$,$,$"))
	f.rooted("IFCRELDEFINESBYTYPE", walls+","+f.rooted("IFCWALLTYPE", "$,$,$,$,$,.STANDARD."))
	f.rooted("IFCRELDEFINESBYPROPERTIES", walls+","+f.propertySet(1))
	f.rooted("IFCRELASSOCIATESMATERIAL", walls+","+f.add("IFCMATERIAL('brick',$,$)"))
}

// body adds a wall whose shape has the given items.
func (f *file) body(kind string, items ...string) {
	context := f.add("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5," + f.ifcPlacement(0) + ",$)")
	shape := f.add("IFCSHAPEREPRESENTATION(" + context + ",'Body','" + kind + "'," + list(items...) + ")")
	f.wall(f.add("IFCLOCALPLACEMENT($,"+f.ifcPlacement(0)+")"), f.add("IFCPRODUCTDEFINITIONSHAPE($,$,"+list(shape)+")"))
}

func facesOfASolid(f *file, size int) {
	points := times(size+2, f.ifcPoint)
	faces := times(size, func(i int) string {
		loop := f.add("IFCPOLYLOOP(" + list(points[i:i+3]...) + ")")
		return f.add("IFCFACE(" + list(f.add("IFCFACEOUTERBOUND("+loop+",.T.)")) + ")")
	})
	f.body("Brep", f.add("IFCFACETEDBREP("+f.add("IFCCLOSEDSHELL("+list(faces...)+")")+")"))
}

func (f *file) extrusion(profile string) string {
	return f.add("IFCEXTRUDEDAREASOLID(" + profile + ",$," + f.add("IFCDIRECTION((0.,0.,1.))") + ",1.)")
}

const rectangle = "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,1.)"

func itemsOfAShape(f *file, size int) {
	profile := f.add(rectangle)
	f.body("SweptSolid", times(size, func(int) string { return f.extrusion(profile) })...)
}

func segmentsOfAProfile(f *file, size int) {
	points := times(size, func(i int) string { return f.add(fmt.Sprintf("IFCCARTESIANPOINT((%d.,0.))", i)) })
	segments := times(size, func(i int) string {
		return f.add("IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.," + f.add("IFCPOLYLINE("+list(points[i], points[(i+1)%size])+")") + ")")
	})
	outline := f.add("IFCCOMPOSITECURVE(" + list(segments...) + ",.F.)")
	f.body("SweptSolid", f.extrusion(f.add("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,"+outline+")")))
}

func nestedPlacements(f *file, size int) {
	outer := "$"
	for i := range size {
		outer = f.add("IFCLOCALPLACEMENT(" + outer + "," + f.ifcPlacement(i) + ")")
		f.wall(outer, "$")
	}
}

func nestedClippings(f *file, size int) {
	solid := f.extrusion(f.add(rectangle))
	for i := range size {
		half := f.add("IFCHALFSPACESOLID(" + f.add("IFCPLANE("+f.ifcPlacement(i)+")") + ",.T.)")
		solid = f.add("IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.," + solid + "," + half + ")")
	}
	f.body("Clipping", solid)
}
