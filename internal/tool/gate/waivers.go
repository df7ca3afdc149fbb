package gate

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/runtime/errata"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/runtime/validate"
	"github.com/expressc/expressc/parser"
)

// waiversFor returns the rules to waive in a schema. Among files that may be of
// several schemas, a rule need be in only one of them.
func (g *Gate) waiversFor(schema *express.Schema, severalSchemas bool) []string {
	var always []string
	wanted := projectRules(g.ProjectIgnore)
	if severalSchemas {
		wanted = append(wanted, g.Ignore...)
	} else {
		always = slices.Clone(g.Ignore)
	}
	for i, refusal := range validate.Waivable((*impl.Schema)(schema), wanted) {
		if refusal == nil {
			always = append(always, wanted[i])
		}
	}
	return always
}

func projectRules(ignored []Ignored) []string {
	var rules []string
	for _, each := range ignored {
		rules = append(rules, each.Rule)
	}
	return rules
}

// reasons returns why the project waives each of the rules that were waived.
func (g *Gate) reasons(waived []express.Waiver) map[string]string {
	reasons := map[string]string{}
	for _, waiver := range waived {
		for _, ignored := range g.ProjectIgnore {
			if ignored.Rule == waiver.Rule || strings.HasPrefix(waiver.Rule, ignored.Rule+".") {
				reasons[waiver.Rule] = ignored.Reason
			}
		}
	}
	return reasons
}

// inNoSchema returns, for each rule that none of the schemas has, why the first refuses it.
func inNoSchema(schemas []*express.Schema, rules []string) []error {
	refusals := make([]error, len(rules))
	for i, schema := range schemas {
		for j, refusal := range validate.Waivable((*impl.Schema)(schema), rules) {
			if i == 0 || refusal == nil {
				refusals[j] = refusal
			}
		}
	}
	return refusals
}

// idleSettings returns a note for each ignore of the project, and each of the
// user's errata, that does nothing in any of the schemas. Those may be for files
// that this run was not given, so they are no errors.
func (g *Gate) idleSettings(schemas []*express.Schema) []string {
	var notes []string
	for i, refusal := range inNoSchema(schemas, projectRules(g.ProjectIgnore)) {
		if ignored := g.ProjectIgnore[i]; refusal != nil {
			notes = append(notes, fmt.Sprintf("%s: no schema of these files has the rule %s", ignored.Place, ignored.Rule))
		}
	}
	for _, entry := range g.Errata {
		if err := coverage(schemas, entry); err != nil && len(schemas) > 0 {
			notes = append(notes, fmt.Sprintf("%s:%d: %v", entry.File, entry.Line, err))
		}
	}
	return notes
}

// ReadErrata reads a user's errata files, so that a fault in one is said once and not for each schema.
func ReadErrata(paths []string) ([]*errata.Entry, error) {
	var all []*errata.Entry
	for _, path := range paths {
		content, err := parser.ReadFile(path)
		if err != nil {
			return nil, err
		}
		entries, err := errata.Parse(path, string(content))
		if err != nil {
			return nil, err
		}
		all = append(all, entries...)
	}
	return all, nil
}

// coverage returns nil if an erratum applies in one of the schemas, and else why not.
func coverage(schemas []*express.Schema, entry *errata.Entry) error {
	why := fmt.Errorf("no schema of these files has the rule %s", strings.Join(entry.Rules, " or "))
	for _, schema := range schemas {
		core := (*impl.Schema)(schema)
		for i, refusal := range validate.Waivable(core, entry.Rules) {
			name := entry.Rules[i]
			switch rule, isWhere := validate.Cite(core, name); {
			case strings.HasSuffix(name, "."+validate.EntityLabel):
				return nil
			case refusal != nil:
			case isWhere && entry.Covers(rule.Schema, rule.Text):
				return nil
			case isWhere:
				why = fmt.Errorf("the erratum is for another edition: in the schema %s, %s has the hash %s", rule.Schema, name, errata.Hash(rule.Schema, rule.Text))
			case !strings.Contains(name, ".") && slices.ContainsFunc(core.Spec().Rules, isNamed(name)):
				why = fmt.Errorf("an erratum names one label of a global rule, as in %s.wr1", name)
			case entry.Corrected != "":
				return errors.New("only a WHERE rule can be corrected, so " + name + " is set aside")
			default:
				return nil
			}
		}
	}
	return why
}

func isNamed(name string) func(impl.GlobalRuleSpec[impl.Opaque]) bool {
	return func(rule impl.GlobalRuleSpec[impl.Opaque]) bool { return strings.EqualFold(rule.Name, name) }
}
