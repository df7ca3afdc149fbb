package breaking

import (
	"slices"
	"strings"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/resolver"
)

const newRule = "a file that was valid may break it"

// A rule is one of a WHERE or a UNIQUE clause.
type rule struct {
	label, text, shown string
	span               diag.Span
	domain             *resolver.DomainRule // nil for a UNIQUE rule
	key                []string             // the attributes of a UNIQUE rule, sorted
}

func (v *version) domainRules(rules []*resolver.DomainRule) []rule {
	list := make([]rule, len(rules))
	for i, r := range rules {
		list[i] = rule{label: r.Label, text: v.rules[r], span: r.Decl.Span, domain: r}
	}
	return list
}

func (v *version) uniqueRules(rules []*resolver.UniqueRule) []rule {
	list := make([]rule, len(rules))
	for i, r := range rules {
		list[i] = rule{label: r.Label, span: r.Decl.Span, shown: "UNIQUE " + strings.Join(namesOf(r.Attributes), ", ")}
		for _, a := range r.Attributes {
			list[i].key = append(list[i].key, v.attributeKey(a))
		}
		slices.Sort(list[i].key)
		list[i].text = strings.Join(list[i].key, " ")
	}
	return list
}

func (r rule) String() string {
	if r.domain != nil {
		return source(r.domain.Expr)
	}
	return r.shown
}

// labelled is false for a rule that is known by its position.
func (r rule) labelled() bool { return r.label[0] > '9' }

// compareRules pairs the rules of one clause by their text, and what is left by label.
// follows reports whether the old rules make a new one hold, and back the reverse.
func (c *comparison) compareRules(owner resolver.Object, old, current []rule, follows, back func(rule) bool) {
	sameLabel := func(a, b rule) bool { return strings.EqualFold(a.label, b.label) }
	for _, pairs := range []func(a, b rule) bool{
		func(a, b rule) bool { return a.text == b.text && sameLabel(a, b) },
		func(a, b rule) bool { return a.text == b.text },
		sameLabel,
	} {
		current = slices.DeleteFunc(current, func(is rule) bool {
			i := slices.IndexFunc(old, func(was rule) bool { return pairs(was, is) })
			if i < 0 {
				return false
			}
			switch was := old[i]; {
			case !sameLabel(was, is) && (was.labelled() || is.labelled()):
				c.change(Changed, owner, is.label, is.span).say("the rule was labelled %s", was.label)
			case was.text == is.text:
			case was.domain != nil && was.domain.Expr.Location().Source() == is.domain.Expr.Location().Source() && !follows(is):
				c.change(Changed, owner, is.label, is.span).say("a name in the rule now means something else: %v", is).breaksData(newRule)
			case !follows(is):
				c.change(Changed, owner, is.label, is.span).say("the rule changes from %v to %v", was, is).breaksData(newRule)
			case !back(was):
				c.change(Changed, owner, is.label, is.span).say("the rule is loosened from %v to %v", was, is)
			}
			old = slices.Delete(old, i, i+1)
			return true
		})
	}
	for _, was := range old {
		c.change(Removed, owner, was.label, diag.Span{}).say("the rule is gone: %v", was)
	}
	for _, is := range current {
		if change := c.change(Added, owner, is.label, is.span).say("a new rule: %v", is); !follows(is) {
			change.breaksData(newRule)
		}
	}
}

func (c *comparison) compareDomainRules(was, is resolver.Object, old, current []*resolver.DomainRule) {
	if len(old)+len(current) == 0 {
		return
	}
	c.compareRules(is, c.old.domainRules(old), c.new.domainRules(current),
		func(r rule) bool {
			return c.concernsOnlyNew(r.domain) || implies(c.old.formula(was, old...), c.new.formula(is, r.domain))
		},
		func(r rule) bool { return implies(c.new.formula(is, current...), c.old.formula(was, r.domain)) })
}

func (c *comparison) compareUniqueRules(was, is *resolver.Entity) {
	// A key that holds all of another is unique wherever that one is.
	givenBy := func(rules []rule) func(rule) bool {
		return func(wanted rule) bool {
			return slices.ContainsFunc(rules, func(r rule) bool { return isSubset(r.key, wanted.key) })
		}
	}
	old, current := c.old.uniqueRules(was.Unique), c.new.uniqueRules(is.Unique)
	c.compareRules(is, slices.Clone(old), slices.Clone(current), givenBy(old), givenBy(current))
}

func isSubset[T comparable](some, all []T) bool {
	return !slices.ContainsFunc(some, func(each T) bool { return !slices.Contains(all, each) })
}

func (c *comparison) compareAlgorithms(was, is *resolver.Algorithm) {
	if c.old.texts[was] != c.new.texts[is] {
		change := c.changed(is).say("the code of the %v changes", is.Kind).refuses(usedBy(c.usage.objects[is]))
		if is.Kind == resolver.Rule {
			change.breaksData(newRule)
		}
	}
	c.compareDomainRules(was, is, was.Where, is.Where)
}

// concernsOnlyNew recognises SIZEOF(QUERY(x <* e | ...)) = 0 where no old file has an e.
func (c *comparison) concernsOnlyNew(r *resolver.DomainRule) bool {
	equation, _ := ast.Unparen(r.Expr).(*ast.BinaryExpr)
	if equation == nil || equation.Op != ast.Equal {
		return false
	}
	size, _ := ast.Unparen(equation.X).(*ast.CallExpr)
	if zero, known := c.new.constant(equation.Y); size == nil || size.Name.Key != "sizeof" || len(size.Args) != 1 || !known || zero != 0 {
		return false
	}
	query, _ := ast.Unparen(size.Args[0]).(*ast.QueryExpr)
	if query == nil {
		return false
	}
	name, _ := ast.Unparen(query.Aggregate).(*ast.Ident)
	e, _ := c.new.ObjectOf(name).(*resolver.Entity)
	return e != nil && c.oldKinds(e) == nil
}
