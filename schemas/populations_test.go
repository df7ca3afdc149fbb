package schemas_test

import (
	"bytes"
	"cmp"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/arm"
	"github.com/expressc/expressc/generated/mim"
	"github.com/expressc/expressc/internal/testutil/cases"
	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/internal/testutil/moduletest"
	"github.com/expressc/expressc/resolver"
)

// A suite is a set of roots with populations. Each population is Part 21
// records, with the findings that they must give in comments.
type suite struct {
	name        string
	roots       []string
	generated   *express.Schema // or nil
	populations []txtar.File
}

func suites(t *testing.T) []suite {
	t.Helper()
	read := func(name string) []txtar.File {
		archive, err := txtar.ParseFile(filepath.Join("testdata", name+".txtar"))
		require.NoError(t, err)
		return archive.Files
	}
	mimRoots := moduletest.Files(t, "mim")
	return []suite{
		{"arm", moduletest.Files(t, "arm"), arm.Schema, read("arm")},
		{"mim", mimRoots, mim.Schema, append(read("mim"), unitPopulations()...)},
		{"extended", append(slices.Clone(mimRoots), filepath.Join("testdata", "extended.exp")), nil, read("extended")},
	}
}

func (s suite) load(t *testing.T, searchPath ...string) *express.Schema {
	t.Helper()
	schema, err := expressc.Loader{SearchPath: searchPath}.Load(s.roots...)
	require.NoError(t, err)
	return schema
}

func (s suite) run(t *testing.T, schema *express.Schema) {
	for _, population := range s.populations {
		t.Run(population.Name, func(t *testing.T) {
			report := validate(t, schema, population.Data)
			assert.Equal(t, wanted(population.Data), cases.Verdicts(report.Findings), "%v", report.Findings)
		})
	}
}

func validate(t *testing.T, schema *express.Schema, records []byte, options ...express.Option) *express.Report {
	t.Helper()
	model, err := part21.Read(bytes.NewReader(cases.Wrap(moduletest.Roots("mim"), string(records))), schema)
	require.NoError(t, err)
	report, err := model.Validate(t.Context(), options...)
	require.NoError(t, err)
	return report
}

var annotated = regexp.MustCompile(`(?m)^(#\d+)?.*/\* (.*) \*/$`)

// wanted returns the findings in a population's comments, as [cases.Verdicts] does.
func wanted(records []byte) []string {
	var verdicts []string
	for _, match := range annotated.FindAllStringSubmatch(string(records), -1) {
		for finding := range strings.SplitSeq(match[2], ", ") {
			verdicts = append(verdicts, cmp.Or(match[1], "-")+" "+finding)
		}
	}
	slices.Sort(verdicts)
	return verdicts
}

func TestPopulationsOnTheBase(t *testing.T) {
	for _, s := range suites(t) {
		t.Run(s.name+" loaded", func(t *testing.T) { s.run(t, s.load(t)) })
		if s.generated != nil {
			t.Run(s.name+" generated", func(t *testing.T) { s.run(t, s.generated) })
		}
	}
}

func TestPopulationsOnTheOfficialLibrary(t *testing.T) {
	library := corpus.Library(t)
	for _, s := range suites(t) {
		t.Run(s.name, func(t *testing.T) { s.run(t, s.load(t, library...)) })
	}
}

func TestPopulationsKeepAndBreakEveryRuleOfTheBase(t *testing.T) {
	// ARM and MIM have rules of one name, so a rule goes by its schema too.
	applied, broken := map[string]int{}, map[string]int{}
	for _, s := range suites(t) {
		schema := s.load(t)
		labelled, inverses := baseRules(resolve(t, nil, s.roots...))
		for _, population := range s.populations {
			// A waiver tells how often its rule would have run.
			ignoreAll := express.Ignore(slices.Collect(maps.Keys(labelled))...)
			for _, waiver := range validate(t, schema, population.Data, ignoreAll).Waived {
				applied[labelled[waiver.Rule]+"."+waiver.Rule] += waiver.Evaluations
			}
			for _, inverse := range inverses {
				name := inverse.Schema.Name + "." + inverse.Entity.Key + "." + inverse.Key
				applied[name] += bytes.Count(population.Data, []byte("="+strings.ToUpper(inverse.Entity.Name)+"("))
			}
			for _, finding := range validate(t, schema, population.Data).Findings {
				broken[finding.Schema+"."+finding.Rule]++
			}
		}
	}
	require.NotEmpty(t, applied)
	for _, rule := range slices.Sorted(maps.Keys(applied)) {
		assert.Positive(t, broken[rule], "no population breaks %s", rule)
		assert.Greater(t, applied[rule], broken[rule], "no population keeps %s", rule)
	}
}

// baseRules returns the schema's name for each WHERE, UNIQUE and global rule of
// the base, and the inverse attributes that have a cardinality to break.
func baseRules(model *resolver.Model) (map[string]string, []*resolver.Attribute) {
	labelled := map[string]string{}
	var inverses []*resolver.Attribute
	add := func(owner *resolver.Declaration, label string) {
		if !owner.Schema.Root {
			labelled[owner.Key+"."+strings.ToLower(label)] = owner.Schema.Name
		}
	}
	addWhere := func(owner resolver.Object, rules []*resolver.DomainRule) {
		for _, rule := range rules {
			add(owner.Declared(), rule.Label)
		}
	}
	for _, entity := range model.Entities {
		addWhere(entity, entity.Where)
		for _, rule := range entity.Unique {
			add(entity.Declared(), rule.Label)
		}
		for _, a := range entity.Attributes {
			if a.Kind == resolver.Inverse && !entity.Schema.Root && !strings.Contains(a.Type.String(), "[0:?]") {
				inverses = append(inverses, a)
			}
		}
	}
	for _, defined := range model.Types {
		addWhere(defined, defined.Where)
	}
	for _, rule := range model.Rules {
		addWhere(rule, rule.Where)
	}
	return labelled, inverses
}
