package longform

import (
	"slices"
	"strconv"
	"strings"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/resolver"
)

// names settles what things are called once all schemas share one scope.
type names struct {
	chosen map[resolver.Object]string
	taken  map[string]bool // keys at schema level
	// restored holds the keys of names that replace another in expressions, as
	// an original does its AS name. No inner declaration may hide them.
	restored map[string]bool
	// itemLists counts the enumerations of the long form that list each key.
	itemLists map[string]int
	// mentioned holds the objects whose names have been written.
	mentioned map[resolver.Object]bool
}

func objects[T resolver.Object](list []T) []resolver.Object {
	return convertEach(list, func(item T) resolver.Object { return item })
}

func (c *converter) chooseNames() {
	m := c.model
	c.names = names{
		chosen: map[resolver.Object]string{}, taken: map[string]bool{}, restored: map[string]bool{},
		itemLists: map[string]int{}, mentioned: map[resolver.Object]bool{},
	}
	all := slices.Concat(objects(m.Entities), objects(m.Types), objects(m.Constants),
		objects(m.Functions), objects(m.Procedures), objects(m.Rules))
	aliased := map[resolver.Object]bool{}
	for _, schema := range m.Schemas {
		for _, visible := range schema.Visible() {
			if !strings.EqualFold(visible.Name, visible.Object.Declared().Name) {
				aliased[visible.Object] = true
			}
		}
	}
	keeper := map[string]resolver.Object{}
	for _, object := range all {
		key := object.Declared().Key
		c.taken[key] = true
		if rival, clash := keeper[key]; !clash || c.claim(object) > c.claim(rival) {
			keeper[key] = object
		}
	}
	for _, object := range all {
		declared := object.Declared()
		_, isNamedType := object.(resolver.NamedType)
		hiddenByAttribute := aliased[object] && !isNamedType && len(m.AttributesNamed(declared.Key)) > 0
		if rival := keeper[declared.Key]; rival != object || hiddenByAttribute {
			c.chosen[object] = c.freshName(declared.Schema.Name + "_dot_" + declared.Name)
			aliased[object] = true
			if isNamedType { // exchange files hold these names
				c.diagnostics.Add(diag.Warningf(declared.Span, codeRenamed, "%s is called %s in the long form", declared.Name, c.chosen[object]).
					WithNote(rival.Declared().Span, "this declaration keeps the name"))
			}
		}
		if aliased[object] {
			c.restored[strings.ToLower(c.nameOf(object))] = true
		}
	}
	c.countItems()
}

// claim ranks the declarations that want one name: types before algorithms, and then what a root sees.
func (c *converter) claim(object resolver.Object) (rank int) {
	if _, isNamedType := object.(resolver.NamedType); isNamedType {
		rank += 2
	}
	for _, root := range c.model.Roots {
		if visible := root.Lookup(object.Declared().Key); visible != nil && visible.Object == object {
			return rank + 1
		}
	}
	return rank
}

// freshName returns a name that nothing else at schema level has.
func (c *converter) freshName(wanted string) string {
	name := unused(wanted, func(key string) bool { return c.taken[key] })
	c.taken[strings.ToLower(name)] = true
	return name
}

func unused(wanted string, used func(key string) bool) string {
	name := wanted
	for n := 2; used(strings.ToLower(name)); n++ {
		name = wanted + "_" + strconv.Itoa(n)
	}
	return name
}

func (c *converter) nameOf(object resolver.Object) string {
	if name, renamed := c.chosen[object]; renamed {
		return name
	}
	declared := object.Declared()
	_, inner := object.(*resolver.Variable)
	if (inner || declared.Parent != nil) && c.restored[declared.Key] {
		c.chosen[object] = c.freshName(declared.Name + "_local")
		return c.chosen[object]
	}
	return declared.Name
}

// ident returns the name with which the long form declares or refers to an object.
func (c *converter) ident(object resolver.Object) *ast.Ident {
	c.mentioned[object] = true
	return ast.NewIdent(c.nameOf(object))
}

func idents[T resolver.Object](c *converter, list []T) []*ast.Ident {
	return convertEach(objects(list), c.ident)
}

// qualified returns a type's name as TYPEOF gives it in the long form.
func (c *converter) qualified(t resolver.NamedType) string {
	return strings.ToUpper(c.schemaName + "." + c.ident(t).Name)
}

func (c *converter) countItems() {
	for _, t := range c.model.Types {
		if enumeration, ok := t.Underlying.(*resolver.Enumeration); ok && completedEnumeration(enumeration) == enumeration {
			for _, item := range enumeration.Items() {
				c.itemLists[item.Key]++
			}
		}
	}
}
