package mapping_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/mapping"
	"github.com/expressc/expressc/internal/mapping/syntax"
	"github.com/expressc/expressc/internal/testutil/corpus"
)

// An assignment is a population for a path of 1288 or 1295. All of those go from
// a holder through its items to an entity, and may ask for a text on the way.
// It is taken from the words of the path, so the checker has no part in it.
type assignment struct {
	finding, clause string
	holder, item    string
	// role and attributeName are "" where the path leaves them open.
	role, attributeName string
}

func assignments(t *testing.T, part string) []assignment {
	var all []assignment
	var inherited assignment
	for _, clause := range parseBundled(t, part).Clauses {
		if clause.Attribute == nil {
			inherited = assignment{}
			inherited.note(clause.Variants[0].Path, true)
			continue
		}
		for i, variant := range clause.Variants {
			if variant.Unmapped != "" {
				continue
			}
			a := inherited
			a.clause = placeOf(clause, i)
			a.finding = fmt.Sprintf("%s #1 %s #2 %s", clause.Entity.Text, clause.Attribute.Text, a.clause)
			items := a.note(variant.Path, false)
			require.NotEmpty(t, items, a.clause)
			require.NotEmpty(t, a.holder, a.clause)
			for _, a.item = range items {
				all = append(all, a)
			}
		}
	}
	return all
}

// note records the holder and the texts, and returns the entities that the path may end at.
func (a *assignment) note(steps []*syntax.Step, inConstraint bool) (items []string) {
	for i, step := range steps {
		switch ref := step.Reference; {
		case step.Group != nil:
			items = append(items, a.note(step.Group.Steps(), inConstraint || step.Group.Constraint != nil)...)
		case step.Literal != nil && steps[i-2].Reference.Name.Key() == "identification_role":
			a.role = step.Literal.Text()
		case step.Literal != nil:
			a.attributeName = step.Literal.Text()
		case ref == nil || inConstraint:
		case ref.Attribute != nil:
			a.holder = ref.Name.Key()
		case i > 1 && steps[i-1].Operator == "=" && steps[i-2].Reference.Attribute == nil:
			items = append(items, ref.Name.Key())
		}
	}
	return items
}

// build returns nil if the schema lacks one of the entities. The holder is #1 and the item #2.
func (a assignment) build(t *testing.T, schema *express.Schema) *express.Model {
	model := express.NewModel(schema)
	holder, holderErr := model.New(a.holder)
	item, itemErr := model.New(a.item)
	if holderErr != nil || itemErr != nil {
		return nil
	}
	require.NoError(t, model.Set(holder, "items", express.AggregateValue(express.InstanceValue(item))))
	if schema.Is(holder, "attribute_classification_assignment") {
		require.NoError(t, model.Set(holder, "attribute_name", express.StringValue(a.attributeName)))
	}
	if schema.Is(holder, "identification_assignment") {
		role, err := model.New("identification_role")
		require.NoError(t, err)
		require.NoError(t, model.Set(role, "name", express.StringValue(a.role)))
		require.NoError(t, model.Set(holder, "role", express.InstanceValue(role)))
	}
	return model
}

// nearMisses changes one thing at a time: a text, or the holder or the item to
// each other that the module names and that is no subtype of it.
func (a assignment) nearMisses(t *testing.T, schema *express.Schema, all []assignment) []assignment {
	misses := map[assignment]bool{}
	differs := func(entity, from string) bool {
		x, err := express.NewModel(schema).New(entity)
		require.NoError(t, err)
		return !schema.Is(x, from)
	}
	for _, other := range all {
		sibling := func(b assignment) bool { return b.clause == a.clause && !differs(other.item, b.item) }
		if miss := a; other.holder == a.holder && !slices.ContainsFunc(all, sibling) {
			miss.item = other.item
			misses[miss] = true
		}
		if miss := a; differs(other.holder, a.holder) {
			miss.holder = other.holder
			misses[miss] = true
		}
	}
	if miss := a; a.role != "" {
		miss.role = strings.ToUpper(a.role)
		misses[miss] = true
	}
	if miss := a; a.attributeName != "" {
		miss.attributeName += "s"
		misses[miss] = true
	}
	return slices.Collect(maps.Keys(misses))
}

func TestPopulationsBuiltFromThePaths(t *testing.T) {
	// The counts are those of the standards' subclauses, and of their paths.
	for part, want := range map[string][2]int{"1288": {41, 54}, "1295": {57, 80}} {
		t.Run(part, func(t *testing.T) {
			module := loadBundled(t, part)
			schema, all := loadSchema(t, module.MIM.Name), assignments(t, part)
			clauses, variants := map[string]bool{}, map[string]bool{}
			for _, a := range all {
				clause, _, _ := strings.Cut(a.clause, "/")
				clauses[clause], variants[a.clause] = true, true
				entity := strings.Fields(a.finding)[0] + " #1 " + clause[:strings.LastIndex(clause, ".")]
				assert.Subset(t, findings(t, module, a.build(t, schema)), []string{entity, a.finding})

				misses := a.nearMisses(t, schema, all)
				assert.True(t, slices.ContainsFunc(misses, func(miss assignment) bool { return miss.item != a.item }), a.clause)
				for _, miss := range misses {
					assert.NotContains(t, findings(t, module, miss.build(t, schema)), a.finding, "%+v", miss)
				}
				// What is assigned to nothing of this module is no object of it.
				a.item = "calendar_date"
				assert.Empty(t, findings(t, module, a.build(t, schema)), a.clause)
			}
			assert.Equal(t, want, [2]int{len(clauses), len(variants)})
		})
	}
}

// expressible asks validation, which knows nothing of paths, whether the holder may have the item.
func expressible(t *testing.T, model *express.Model) bool {
	if model == nil {
		return false
	}
	report, err := model.Validate(t.Context())
	require.NoError(t, err)
	return !slices.ContainsFunc(report.Findings, func(f express.Finding) bool {
		return f.Kind == express.KindStructure && f.ID == 1 && strings.Contains(f.Message, "items")
	})
}

func TestLongFormsMatchOrSayWhyNot(t *testing.T) {
	for _, longForm := range []string{"ap203e2_mim_lf.exp", "ap214e3.exp", "ap242_mim_lf.exp"} {
		t.Run(longForm, func(t *testing.T) {
			schema := loadSchema(t, corpus.Path(t, "long-forms", longForm))
			gaps := func(module *mapping.Module) map[string]string {
				reasons := map[string]string{}
				for _, gap := range list(t, module, express.NewModel(schema)).Gaps {
					reasons[place(gap.Variant.Clause, gap.Variant.Number)] += gap.Reason
				}
				return reasons
			}
			for _, part := range []string{"1288", "1295"} {
				module := loadBundled(t, part)
				reasons, matched := gaps(module), 0
				for _, a := range assignments(t, part) {
					if model := a.build(t, schema); expressible(t, model) {
						assert.Contains(t, findings(t, module, model), a.finding)
						if !strings.HasSuffix(a.item, "_role") { // those are alternatives within one path
							assert.Empty(t, reasons[a.clause], "%s %+v", part, a)
						}
						matched++
					} else {
						assert.NotEmpty(t, reasons[a.clause], "%s %+v", part, a)
					}
				}
				assert.Positive(t, matched)
			}

			documents := loadBundled(t, "1126")
			assert.Empty(t, gaps(documents))
			records := read(t, "testdata/1126.txt")
			assert.Equal(t, findings(t, documents, population(t, loadSchema(t, documents.MIM.Name), records)), findings(t, documents, population(t, schema, records)))
			assert.Equal(t, "there is no entity physical_quantity_range", gaps(loadBundled(t, "1080"))["5.1.2"])
		})
	}
}
