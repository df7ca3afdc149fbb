package diagram

import (
	"slices"

	"github.com/expressc/expressc/resolver"
)

// family is a supertype and those of its direct subtypes whose line to it is drawn.
type family struct {
	supertype *resolver.Entity
	// in is the schema from which a supertype without a box is referred to.
	in       *resolver.Schema
	subtypes []*resolver.Entity
}

// inheritance draws a thick line from each supertype to its subtypes, through
// a "1" for ONEOF and an "&" for AND.
func (d *entityLevel) inheritance() {
	var families []*family
	familyOf := make(map[*resolver.Entity]*family)
	join := func(supertype *resolver.Entity, in *resolver.Schema) *family {
		if familyOf[supertype] == nil {
			familyOf[supertype] = &family{supertype: supertype, in: in}
			families = append(families, familyOf[supertype])
		}
		return familyOf[supertype]
	}
	for _, t := range d.order {
		entity, ok := t.(*resolver.Entity)
		if !ok {
			continue
		}
		for _, supertype := range entity.Supertypes {
			if d.expanded[entity] || d.expanded[supertype] {
				f := join(supertype, entity.Schema)
				f.subtypes = append(f.subtypes, entity)
			}
		}
	}
	for _, constraint := range d.model.SubtypeConstraints {
		if d.showsConstraint(constraint) {
			join(constraint.For, constraint.Schema)
		}
	}
	for _, f := range families {
		d.family(f)
	}
}

func (d *entityLevel) showsConstraint(constraint *resolver.SubtypeConstraint) bool {
	if d.focus == nil {
		return constraint.Schema.Root
	}
	return constraint.For == d.focus && d.expanded[d.focus]
}

func (d *entityLevel) family(f *family) {
	top := d.target(f.supertype, f.in)
	tree := subtypeTree{entityLevel: d, shown: f.subtypes, drawn: map[*resolver.Entity]bool{}}
	tree.draw(top, f.supertype.SupertypeOf, f.in)
	for _, constraint := range f.supertype.Constraints {
		if !d.showsConstraint(constraint) {
			continue
		}
		oval := d.add(constraintOval, constraintText(constraint))
		d.connect(top, oval, thick)
		tree.whole = true
		tree.draw(oval, constraint.Expr, constraint.Schema)
		for _, subtype := range constraint.TotalOver {
			d.connect(oval, d.target(subtype, constraint.Schema), normal, "TOTAL_OVER")
		}
	}
	for _, subtype := range f.subtypes {
		if tree.drawn[subtype] {
			continue
		}
		if top.outgoing > 0 {
			top = d.target(f.supertype, subtype.Schema) // a reference of its own, if it is one
		}
		d.connect(top, d.boxes[subtype], thick)
	}
}

// subtypeTree draws supertype expressions.
type subtypeTree struct {
	*entityLevel
	shown []*resolver.Entity
	// whole asks for the subtypes that are not among shown as well.
	whole bool
	drawn map[*resolver.Entity]bool
}

func (t subtypeTree) shows(x *resolver.SupertypeExpr) bool {
	if x.Op == resolver.Subtype {
		return t.whole || slices.Contains(t.shown, x.Entity)
	}
	return slices.ContainsFunc(x.Operands, t.shows)
}

func (t subtypeTree) draw(from *node, x *resolver.SupertypeExpr, in *resolver.Schema) {
	if x == nil || !t.shows(x) {
		return
	}
	if x.Op == resolver.Subtype {
		t.connect(from, t.target(x.Entity, in), thick)
		t.drawn[x.Entity] = true
		return
	}
	operands := slices.DeleteFunc(slices.Clone(x.Operands), func(x *resolver.SupertypeExpr) bool { return !t.shows(x) })
	// ANDOR is what an unmarked branch means, so it needs a junction only inside another operator.
	if len(operands) > 1 && (x.Op != resolver.AndOr || from.symbol == junction) {
		fork := t.add(junction, map[resolver.SupertypeOp]string{resolver.OneOf: "1", resolver.And: "&"}[x.Op])
		t.connect(from, fork, thick)
		from = fork
	}
	for _, operand := range operands {
		t.draw(from, operand, in)
	}
}
