package moduletest

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/testutil/cases"
	"github.com/expressc/expressc/resolver"
)

// Trials holds a trial for each rule of a side, by "entity.label" in lower case.
// The label of an inverse or a redeclaration is the attribute's name.
type Trials map[string]func(*Trial)

// A rule is a constraint that one of the five puts on an entity.
type rule struct {
	entity *resolver.Entity
	label  string
	kind   express.Kind // of the finding where it is broken
}

// Run fails unless every rule of the listings has a trial that shows it both
// kept and broken. That of a redeclaration must also show a compile error.
func (trials Trials) Run(t *testing.T, schema *express.Schema, side string) {
	rules, compiler := rulesOf(t, side), NewCompiler(t)
	names := slices.Sorted(maps.Keys(rules))
	require.Equal(t, names, slices.Sorted(maps.Keys(trials)), "the listings' rules and the trials differ")
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			trial := &Trial{T: t, Model: express.NewModel(schema), rule: rules[name], side: side, compiler: compiler}
			trials[name](trial)
			assert.True(t, trial.held, "the trial never shows the rule kept")
			assert.True(t, trial.broken, "the trial never shows the rule broken")
			assert.True(t, trial.refused || trial.rule.kind != express.KindStructure, "the trial shows no compile error")
		})
	}
}

func rulesOf(t *testing.T, side string) map[string]rule {
	rules := map[string]rule{}
	for _, schema := range listings(t, side).Roots {
		for _, object := range schema.Declarations {
			switch object := object.(type) {
			case *resolver.Entity:
				for _, r := range entityRules(object) {
					rules[object.Key+"."+r.label] = r
				}
			case *resolver.DefinedType:
				require.Empty(t, object.Where, "no trial can show the rules of %s", object.Name)
			default:
				require.Fail(t, "no trial can show "+object.Declared().Name)
			}
		}
	}
	return rules
}

func entityRules(entity *resolver.Entity) []rule {
	var rules []rule
	for _, where := range entity.Where {
		rules = append(rules, rule{entity, strings.ToLower(where.Label), express.KindWhere})
	}
	for _, unique := range entity.Unique {
		rules = append(rules, rule{entity, strings.ToLower(unique.Label), express.KindUnique})
	}
	for _, attribute := range entity.Attributes {
		if attribute.Kind == resolver.Inverse {
			rules = append(rules, rule{entity, attribute.Key, express.KindInverse})
		} else if attribute.Redeclares != nil {
			rules = append(rules, rule{entity, attribute.Key, express.KindStructure})
		}
	}
	return rules
}

// A Trial tests one rule on a model that starts empty.
type Trial struct {
	*testing.T
	Model *express.Model

	rule     rule
	side     string
	compiler *Compiler

	held, broken, refused bool
}

// Holds adds instances to the model, which must then have no finding. The rule
// must apply to the subject.
func (t *Trial) Holds(subject express.Instance, others ...express.Instance) {
	t.Helper()
	require.NoError(t, t.Model.Add(append(others, subject)...))
	require.True(t, t.Model.Schema().Is(subject, t.rule.entity.Name), "the rule does not apply to the subject")
	require.Empty(t, validate(t.T, t.Model))
	t.held = true
}

// Broken adds the subject to the model, and checks that it breaks the rule.
// Further findings must be just those in also, each as its kind and then its
// rule or, if it has none, its attribute.
func (t *Trial) Broken(subject express.Instance, also ...string) {
	t.Helper()
	require.NoError(t, t.Model.Add(subject))
	want := string(t.rule.kind) + " " + t.rule.entity.Key + "." + t.rule.label
	if t.rule.kind == express.KindStructure {
		want = string(t.rule.kind) + " " + t.rule.label
	}
	findings := validate(t.T, t.Model)
	i := slices.IndexFunc(findings, func(f express.Finding) bool {
		return summary(f) == want && express.Same(f.Instance, subject)
	})
	require.NotEqual(t, -1, i, "#%d has no finding %q among %v", express.ID(subject), want, findings)
	assert.Equal(t, express.SeverityError, findings[i].Severity)
	assert.Equal(t, t.rule.entity.Schema.Name, findings[i].Schema)
	if t.rule.kind != express.KindStructure {
		assert.NotEmpty(t, findings[i].RuleText)
	}
	var others []string
	for _, f := range slices.Delete(findings, i, i+1) {
		others = append(others, summary(f))
	}
	assert.ElementsMatch(t, also, others)
	t.broken = true
}

// Set gives an attribute an instance, which its field need not be able to hold.
func (t *Trial) Set(x express.Instance, attribute string, value express.Instance) {
	t.Helper()
	require.NoError(t, t.Model.Set(x, attribute, express.InstanceValue(value)))
}

// Read replaces the model by one of Part 21 records.
func (t *Trial) Read(records string) {
	t.Helper()
	var err error
	t.Model, err = part21.Read(bytes.NewReader(cases.Wrap(Roots(t.side), records)), t.Model.Schema())
	require.NoError(t, err)
}

// DoesNotCompile is [Compiler.Refuses].
func (t *Trial) DoesNotCompile(expression, right, wrong string) {
	t.Helper()
	t.compiler.Refuses(t, expression, right, wrong)
	t.refused = true
}

func validate(t *testing.T, model *express.Model) []express.Finding {
	t.Helper()
	report, err := model.Validate(t.Context())
	require.NoError(t, err)
	return report.Findings
}

func summary(f express.Finding) string { return string(f.Kind) + " " + cmp.Or(f.Rule, f.Attribute) }
