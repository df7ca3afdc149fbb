package diagram

import (
	"slices"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/resolver"
)

// entityLevel builds an entity level diagram.
type entityLevel struct {
	*graph
	model *resolver.Model
	// focus is nil where whole schemas are drawn.
	focus resolver.NamedType
	// order holds the types that have a box, and expanded those whose relationships are drawn too.
	order    []resolver.NamedType
	expanded map[resolver.NamedType]bool
	boxes    map[resolver.NamedType]*node
	// lines holds the line of each attribute, which its inverse shares.
	lines map[*resolver.Attribute]*edge
}

func newEntityLevel(model *resolver.Model, title string) *entityLevel {
	return &entityLevel{
		graph: &graph{title: title}, model: model,
		expanded: map[resolver.NamedType]bool{}, boxes: map[resolver.NamedType]*node{},
		lines: map[*resolver.Attribute]*edge{},
	}
}

func (d *entityLevel) include(t resolver.NamedType, expanded bool) {
	if _, included := d.expanded[t]; !included {
		d.order, d.expanded[t] = append(d.order, t), expanded
	}
}

// neighbours returns the named types that are one step of [Focus] away.
func (d *entityLevel) neighbours(t resolver.NamedType) []resolver.NamedType {
	var next []resolver.NamedType
	add := func(t resolver.Type) {
		if named, ok := innermost(t).(resolver.NamedType); ok {
			next = append(next, named)
		}
	}
	switch t := t.(type) {
	case *resolver.Entity:
		for _, supertype := range t.Supertypes {
			add(supertype)
		}
		for _, attribute := range t.Attributes {
			add(attribute.Type)
		}
		if focus, ok := d.focus.(*resolver.Entity); ok && t.Is(focus) {
			for _, subtype := range t.Subtypes {
				add(subtype)
			}
		}
	case *resolver.DefinedType:
		if choice, ok := t.Underlying.(*resolver.Select); ok {
			return d.members(choice)
		}
		add(t.Underlying)
	}
	return next
}

// members returns the select's list as written, or around a focus its whole domain.
func (d *entityLevel) members(choice *resolver.Select) []resolver.NamedType {
	if d.focus == nil {
		return choice.Own
	}
	var members []resolver.NamedType
	for _, member := range choice.Members() {
		members = append(members, member.Type)
	}
	return members
}

func (d *entityLevel) draw() *graph {
	for _, t := range d.order {
		box := d.add(symbolOf(t), d.boxText(t))
		box.marked, box.faint = t == d.focus, !d.expanded[t]
		d.boxes[t] = box
	}
	d.inheritance()
	var inverses []*resolver.Attribute
	for _, t := range d.order {
		if !d.expanded[t] {
			continue
		}
		switch t := t.(type) {
		case *resolver.DefinedType:
			d.definedType(t)
		case *resolver.Entity:
			for _, attribute := range t.Attributes {
				if attribute.Kind == resolver.Inverse {
					inverses = append(inverses, attribute)
				} else {
					d.attribute(attribute)
				}
			}
		}
	}
	for _, inverse := range inverses {
		if line := d.lines[inverse.For]; line != nil && line.from == d.boxes[inverse.Source] && line.to == d.boxes[inverse.Entity] {
			line.label = append(line.label, d.attributeText(inverse))
		} else {
			d.attribute(inverse)
			d.lines[inverse].backward = true
		}
	}
	return d.graph
}

func (d *entityLevel) attribute(attribute *resolver.Attribute) {
	line := normal
	if attribute.Optional {
		line = dashed
	}
	to := d.target(attribute.Type, attribute.Schema)
	d.lines[attribute] = d.connect(d.boxes[attribute.Entity], to, line, d.attributeText(attribute))
}

func (d *entityLevel) definedType(t *resolver.DefinedType) {
	var base *resolver.DefinedType
	switch underlying := t.Underlying.(type) {
	case *resolver.Select:
		if underlying.BasedOn != nil {
			base = underlying.BasedOn.Type
		}
		for _, member := range d.members(underlying) {
			d.connect(d.boxes[t], d.target(member, t.Schema), normal)
		}
	case *resolver.Enumeration:
		if underlying.BasedOn != nil {
			base = underlying.BasedOn.Type
		}
	default:
		line := d.connect(d.boxes[t], d.target(underlying, t.Schema), normal)
		if text := aggregateText(underlying); text != "" {
			line.label = []string{text}
		}
	}
	if base != nil && (d.focus == nil || d.boxes[base] != nil) {
		d.connect(d.target(base, t.Schema), d.boxes[t], thick)
	}
}

// target returns the box at which a line for a type ends. A simple type or an
// inter-schema reference gets a box for each line, which keeps lines short.
func (d *entityLevel) target(t resolver.Type, in *resolver.Schema) *node {
	named, ok := innermost(t).(resolver.NamedType)
	if !ok {
		return d.add(simpleBox, innermost(t).String())
	}
	if box := d.boxes[named]; box != nil {
		return box
	}
	declared := named.Declared()
	box := d.add(referencedBox, declared.Schema.Name+"."+declared.Name)
	if visible := visibleAs(named, in); visible != nil && visible.Via != nil {
		if visible.Via.Decl.Kind == ast.Use {
			box.symbol = usedBox
		}
		if visible != in.Lookup(declared.Name) {
			box.caption = visible.Name
		}
	}
	return box
}

// visibleAs returns the name that a schema has for a type, or nil if it has none.
func visibleAs(t resolver.NamedType, in *resolver.Schema) *resolver.Visible {
	names := func(visible *resolver.Visible) bool { return visible != nil && visible.Object == resolver.Object(t) }
	if visible := in.Lookup(t.Declared().Name); names(visible) {
		return visible
	}
	all := in.Visible()
	if i := slices.IndexFunc(all, names); i >= 0 {
		return all[i]
	}
	return nil
}
