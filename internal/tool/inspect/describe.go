package inspect

import (
	"slices"
	"strings"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/internal/gogen/goname"
	"github.com/expressc/expressc/resolver"
)

// describer turns the model's objects into a report.
type describer struct {
	model     *resolver.Model
	goNames   *goname.Names
	detailed  bool
	lowerCase bool
}

func (d describer) spell(name string) string {
	if d.lowerCase {
		return strings.ToLower(name)
	}
	return name
}

func (d describer) name(object resolver.Object) string { return d.spell(object.Declared().Name) }

func names[T resolver.Object](d describer, objects []T) []string {
	return each(objects, func(object T) string { return d.name(object) })
}

func (d describer) typeName(t resolver.Type) string {
	inner := t
	for {
		aggregate, ok := inner.(*resolver.Aggregate)
		if !ok {
			break
		}
		inner = aggregate.Element
	}
	if named, ok := inner.(resolver.NamedType); ok {
		return strings.TrimSuffix(t.String(), named.String()) + d.name(named)
	}
	return t.String()
}

func (d describer) report(schemas []*resolver.Schema, objects []resolver.Object) report {
	r := report{
		Schemas: each(schemas, d.schema), Entities: []entity{}, Selects: []selectType{},
		Enumerations: []enumeration{}, Types: []definedType{}, Others: []other{},
	}
	for _, object := range objects {
		switch object := object.(type) {
		case *resolver.Entity:
			r.Entities = append(r.Entities, d.entity(object))
		case *resolver.DefinedType:
			switch base := resolver.Base(object).(type) {
			case *resolver.Select:
				r.Selects = append(r.Selects, d.selectType(object, base))
			case *resolver.Enumeration:
				r.Enumerations = append(r.Enumerations, d.enumeration(object, base))
			default:
				r.Types = append(r.Types, definedType{d.definedType(object), d.typeName(object.Underlying)})
			}
		case *resolver.Constant:
			r.Others = append(r.Others, d.other(object, "constant", object.Decl))
		case *resolver.Algorithm:
			r.Others = append(r.Others, d.other(object, object.Kind.String(), object.Decl))
		case *resolver.SubtypeConstraint:
			r.Others = append(r.Others, d.other(object, "subtype_constraint", object.Decl))
		}
	}
	return r
}

func (d describer) schema(s *resolver.Schema) schema {
	described := schema{
		Name: d.spell(s.Name), File: s.File.Name(), Line: s.Decl.Name.Position().Line, Root: s.Root, ObjectID: s.ObjectID,
		Uses: []string{}, References: []string{},
	}
	for _, clause := range s.Interfaces {
		list := &described.Uses
		if clause.Decl.Kind == ast.Reference {
			list = &described.References
		}
		if from := d.spell(clause.From.Name); !slices.Contains(*list, from) {
			*list = append(*list, from)
		}
	}
	if d.detailed {
		described.Doc, described.Chain = s.Doc, d.chainTo(s)
		for _, object := range s.Declarations {
			if object.Declared().Reached {
				described.Declares = append(described.Declares, d.name(object))
			}
		}
	}
	return described
}

// chainTo returns a shortest chain of interfaces from a root to a schema.
func (d describer) chainTo(target *resolver.Schema) []link {
	via := make(map[*resolver.Schema]*resolver.Interface)
	for queue := slices.Clone(d.model.Roots); len(queue) > 0; queue = queue[1:] {
		for _, clause := range queue[0].Interfaces {
			if !clause.From.Root && via[clause.From] == nil {
				via[clause.From], queue = clause, append(queue, clause.From)
			}
		}
	}
	var chain []link
	for clause := via[target]; clause != nil; clause = via[clause.In] {
		chain = append(chain, d.link(clause))
	}
	slices.Reverse(chain)
	return chain
}

func (d describer) link(clause *resolver.Interface) link {
	at := clause.Decl.Position()
	return link{
		Schema: d.spell(clause.In.Name), Interface: d.spell(clause.Decl.Kind.String()), From: d.spell(clause.From.Name),
		File: at.File, Line: at.Line,
	}
}

func (d describer) declaration(object resolver.Object) declaration {
	declared := object.Declared()
	at := declared.Span.Position()
	described := declaration{Name: d.name(object), Schema: d.spell(declared.Schema.Name), File: at.File, Line: at.Line}
	if named, ok := object.(resolver.NamedType); ok {
		described.GoType = d.goNames.Type(named)
	}
	if !d.detailed {
		return described
	}
	described.Doc = declared.Doc
	for _, root := range d.model.Roots {
		for _, visible := range root.Visible() {
			if visible.Object == object {
				described.Visible = append(described.Visible, d.visibility(visible))
			}
		}
	}
	return described
}

func (d describer) visibility(visible *resolver.Visible) visibility {
	described := visibility{Root: d.spell(visible.Schema.Name), Name: d.spell(visible.Name), Chain: []link{}}
	for ; visible.From != nil; visible = visible.From {
		step := d.link(visible.Via)
		if step.Name = d.spell(visible.From.Name); !strings.EqualFold(visible.Name, step.Name) {
			step.As = d.spell(visible.Name)
		}
		described.Chain = append(described.Chain, step)
	}
	return described
}

func (d describer) entity(e *resolver.Entity) entity {
	described := entity{
		declaration: d.declaration(e), Abstract: e.Abstract, ShortName: d.spell(e.ShortName), GoInterface: d.goNames.Interface(e),
		Supertypes: names(d, e.Supertypes), Subtypes: names(d, e.Subtypes),
	}
	members := make(map[*resolver.Slot]goname.Member)
	for _, member := range d.goNames.Members(e) {
		members[member.Slot] = member
	}
	describe := func(slot *resolver.Slot) attribute { return d.attribute(slot, members[slot]) }
	described.Attributes, described.Inverse = each(e.Layout(), describe), each(e.Inverse(), describe)
	for _, slot := range e.Derived() {
		if slot.Original.Kind == resolver.Derived {
			described.Derive = append(described.Derive, describe(slot))
		}
	}
	if d.detailed {
		described.Rules, described.Selects = d.entityRules(e), d.selectsAdmitting(e)
	}
	return described
}

func (d describer) attribute(slot *resolver.Slot, member goname.Member) attribute {
	described := attribute{
		Name: d.spell(slot.Name), Type: d.typeName(slot.Type), Optional: slot.Optional, Derived: slot.Derived,
		Origin: d.name(slot.Original.Entity), GoName: member.Name, GoType: d.goNames.GoType(slot.Type, slot.Optional).String(),
	}
	if member.Method {
		// What a method returns beside the value is the generator's affair.
		described.GoName, described.GoType = member.Name+"()", ""
	}
	if !strings.EqualFold(slot.Name, slot.Original.Name) {
		described.OriginalName = d.name(slot.Original)
	}
	for _, effective := range slot.Effective {
		if effective != slot.Original {
			described.RedeclaredIn = append(described.RedeclaredIn, d.name(effective.Entity))
		}
	}
	if inverse := slot.Attribute; inverse.For != nil {
		described.For = d.name(inverse.Source) + "." + d.name(inverse.For)
	}
	return described
}

// entityRules returns all that constrains an instance: inherited rules and global ones too.
func (d describer) entityRules(e *resolver.Entity) []rule {
	var rules []rule
	for _, owner := range append(slices.Clone(e.Ancestors), e) {
		for _, unique := range owner.Unique {
			attributes := each(unique.Decl.Attributes, func(a *ast.ReferencedAttribute) string { return a.Source() })
			rules = append(rules, rule{"unique", d.spell(owner.Name + "." + unique.Label), strings.Join(attributes, ", ")})
		}
		rules = append(rules, d.whereRules("where", owner, owner.Where)...)
	}
	if written := e.Decl.SupertypeOf; written != nil {
		rules = append(rules, rule{"subtype", d.name(e), written.Location().Source()})
	}
	for _, constraint := range e.Constraints {
		rules = append(rules, rule{"subtype", d.name(constraint), constraint.Decl.Source()})
	}
	for _, global := range d.model.Rules {
		if slices.ContainsFunc(global.For, e.Is) {
			rules = append(rules, d.whereRules("rule", global, global.Where)...)
		}
	}
	return rules
}

func (d describer) whereRules(kind string, owner resolver.Object, where []*resolver.DomainRule) []rule {
	return each(where, func(r *resolver.DomainRule) rule {
		return rule{kind, d.spell(owner.Declared().Name + "." + r.Label), r.Expr.Location().Source()}
	})
}

func (d describer) selectsAdmitting(e *resolver.Entity) []string {
	var selects []string
	for _, t := range d.model.Types {
		if s, ok := resolver.Base(t).(*resolver.Select); ok && slices.ContainsFunc(s.Flattened().Entities, e.Is) {
			selects = append(selects, d.name(t))
		}
	}
	return selects
}

func (d describer) definedType(t *resolver.DefinedType) declaration {
	described := d.declaration(t)
	for ; t != nil && d.detailed; t, _ = t.Underlying.(*resolver.DefinedType) {
		described.Rules = append(d.whereRules("where", t, t.Where), described.Rules...)
	}
	return described
}

func (d describer) renamed(t *resolver.DefinedType) string {
	if underlying, ok := t.Underlying.(*resolver.DefinedType); ok {
		return d.name(underlying)
	}
	return ""
}

func (d describer) origin(object resolver.Object, addedBy *resolver.DefinedType) origin {
	return origin{Name: d.name(object), Schema: d.spell(addedBy.Schema.Name), Type: d.name(addedBy)}
}

func (d describer) selectType(t *resolver.DefinedType, s *resolver.Select) selectType {
	described := selectType{
		declaration: d.definedType(t), extensibility: extensibility{Extensible: s.Extensible, Renames: d.renamed(t)},
		GenericEntity: s.GenericEntity, Members: each(s.Members(), func(m resolver.Member) string { return d.name(m.Type) }),
	}
	if s.BasedOn != nil {
		described.BasedOn = d.name(s.BasedOn.Type)
	}
	if d.detailed {
		described.AddedBy = each(s.Members(), func(m resolver.Member) origin { return d.origin(m.Type, m.AddedBy) })
		described.Domain = append(names(d, s.Flattened().Entities), names(d, s.Flattened().Types)...)
	}
	return described
}

func (d describer) enumeration(t *resolver.DefinedType, e *resolver.Enumeration) enumeration {
	described := enumeration{
		declaration: d.definedType(t), extensibility: extensibility{Extensible: e.Extensible, Renames: d.renamed(t)},
		Items: names(d, e.Items()),
	}
	if e.BasedOn != nil {
		described.BasedOn = d.name(e.BasedOn.Type)
	}
	if d.detailed {
		described.AddedBy = each(e.Items(), func(item *resolver.EnumerationItem) origin { return d.origin(item, item.Type) })
		for i, constant := range d.goNames.Items(t) {
			described.AddedBy[i].GoName = constant
		}
	}
	return described
}

func (d describer) other(object resolver.Object, kind string, decl ast.Node) other {
	described := other{declaration: d.declaration(object), Kind: kind}
	if d.detailed {
		described.Text = decl.Location().Source()
	}
	return described
}
