package validate

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// ErrUnknownRule is wrapped by the error for a waiver that names no rule.
var ErrUnknownRule = errors.New("the schema has no such rule")

// A rule is a WHERE, UNIQUE or global rule that a run may come to evaluate.
type rule struct {
	Citation
	number  int // into a worker's counts
	waived  bool
	holds   impl.LinkedPredicate
	forbids bool // see impl.LinkedRule
	details *impl.RuleDetails[impl.Opaque]
	global  bool

	errata    []*Erratum
	inForce   *rule // the correction that the profile applies, or nil
	published *rule // what this rule corrects, or nil
}

func (r *rule) setCode(spec *impl.LinkedRule) {
	r.holds, r.forbids, r.details = spec.Holds, spec.Forbids, spec.Details
}

func ruleName(owner, label string) string { return strings.ToLower(owner + "." + label) }

// attributeName is what the checks of a derived or inverse attribute go by.
func attributeName(a *impl.Attribute) string { return ruleName(a.Entity.Name, a.Key) }

// newRule registers a rule. Callers keep it, so that each is registered once.
func (p *planner) newRule(owner string, module *impl.ModuleSpec, label, text string) *rule {
	name := ruleName(owner, label)
	_, waived := p.waived[name]
	r := &rule{Citation: Citation{name, text, module.Name}, number: len(p.rules), waived: waived}
	p.rules = append(p.rules, r)
	return r
}

func (p *planner) whereRules(owner string, module *impl.ModuleSpec, specs []impl.LinkedRule, global bool) []*rule {
	var rules []*rule
	for _, spec := range specs {
		r := p.newRule(owner, module, spec.Label, spec.Text)
		r.global = global
		r.setCode(&spec)
		p.addErrata(r)
		rules = append(rules, r)
	}
	return rules
}

// waivers returns the rules that names stand for, each with a count of zero.
// The name of a global rule stands for all of its WHERE clause.
func waivers(schema *impl.Schema, names []string) (map[string]int, error) {
	if len(names) == 0 {
		return nil, nil
	}
	known := ruleNames(schema)
	waived := map[string]int{}
	for _, name := range names {
		meant, found := known[strings.ToLower(name)]
		if !found {
			return nil, unknownRule(known, name)
		}
		for _, each := range meant {
			waived[each] = 0
		}
	}
	return waived, nil
}

// Waivable returns an error that wraps ErrUnknownRule for each name that is of no rule, and nil for the others.
func Waivable(schema *impl.Schema, names []string) []error {
	if len(names) == 0 {
		return nil
	}
	known, refusals := ruleNames(schema), make([]error, len(names))
	for i, name := range names {
		if _, found := known[strings.ToLower(name)]; !found {
			refusals[i] = unknownRule(known, name)
		}
	}
	return refusals
}

// Cite returns the WHERE rule that has a name, which is in lower case.
func Cite(schema *impl.Schema, name string) (rule Citation, found bool) {
	look := func(owner string, module *impl.ModuleSpec, specs []impl.LinkedRule) {
		for _, spec := range specs {
			if ruleName(owner, spec.Label) == name {
				rule, found = Citation{name, spec.Text, module.Name}, true
			}
		}
	}
	for _, t := range schema.Types()[impl.FirstEntity:] {
		look(t.Name, t.Module, t.Where)
	}
	for _, e := range schema.Entities() {
		look(e.Name, e.Type.Module, e.Where)
	}
	for _, global := range schema.Spec().Rules {
		look(global.Name, &schema.Spec().Modules[global.Module], global.Where)
	}
	return rule, found
}

func unknownRule(known map[string][]string, name string) error {
	return fmt.Errorf("cannot ignore %q: %w%s", name, ErrUnknownRule, siblings(known, name))
}

// ruleNames maps each name that can be waived to the rules that it means.
func ruleNames(schema *impl.Schema) map[string][]string {
	known := map[string][]string{}
	add := func(name string) { known[name] = []string{name} }
	for _, t := range schema.Types()[impl.FirstEntity:] {
		for _, spec := range t.Where {
			add(ruleName(t.Name, spec.Label))
		}
	}
	for _, e := range schema.Entities() {
		for _, spec := range e.Where {
			add(ruleName(e.Name, spec.Label))
		}
		for _, spec := range e.Unique {
			add(ruleName(e.Name, spec.Label))
		}
		for _, a := range e.Attributes {
			if a.Kind != impl.Explicit {
				add(attributeName(a))
			}
		}
		if e.Abstract {
			add(ruleName(e.Name, abstractLabel))
		}
	}
	addDerivedElsewhere(schema, add)
	spec := schema.Spec()
	for i := range spec.Constraints {
		add(constraintName(schema, &spec.Constraints[i]))
	}
	for _, global := range spec.Rules {
		whole := strings.ToLower(global.Name)
		for _, where := range global.Where {
			add(ruleName(whole, where.Label))
			known[whole] = append(known[whole], ruleName(whole, where.Label))
		}
	}
	return known
}

// siblings lists the rules of the declaration that a wrong name starts with.
func siblings(known map[string][]string, name string) string {
	owner, _, _ := strings.Cut(strings.ToLower(name), ".")
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(known)), func(each string) bool {
		return !strings.HasPrefix(each, owner+".")
	})
	if len(others) == 0 {
		return ""
	}
	return "; it has " + strings.Join(others, ", ")
}
