package validate_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/testutil/cases/driver"
	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/internal/testutil/moduletest"
	"github.com/expressc/expressc/resolver"
)

// addRandom adds a population for each seed below count, of sizes up to largest.
func (b *batch) addRandom(t *testing.T, model *resolver.Model, count, largest int) {
	t.Helper()
	schema := interpret(model, plain)
	for seed := range count {
		file := randomFile(t, schema, uint64(seed), 1+seed*7%largest)
		b.add(fmt.Sprintf("%s, seed %d", model.Roots[0].Key, seed), model, driver.Job{File: file, Thorough: true})
	}
}

func TestRandomPopulationsOfTheModules(t *testing.T) {
	var populations batch
	for _, side := range []string{"arm", "mim"} {
		populations.addRandom(t, gentest.Resolve(t, resolver.Config{}, moduletest.Roots(side)...), 100, 120)
	}
	kinds := map[express.Kind]bool{}
	for _, outcome := range populations.assertAllAgree(t) {
		for _, f := range outcome.Report.Findings {
			kinds[f.Kind] = true
		}
	}
	for _, kind := range []express.Kind{
		express.KindStructure, express.KindSubtype, express.KindInverse, express.KindUnique, express.KindWhere, express.KindRule,
	} {
		assert.True(t, kinds[kind], "no population has a finding of kind %s", kind)
	}
}

func TestRandomPopulationsOfNestedQueries(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	model := gentest.Resolve(t, resolver.Config{}, "testdata/queries.exp")
	var populations batch
	populations.addRandom(t, model, 400, 90)
	outcomes := populations.assertAllAgree(t)

	// Agreement says nothing of a rule that always has the same verdict.
	broken := map[string]int{}
	for _, outcome := range outcomes {
		seen := map[string]bool{}
		for _, f := range outcome.Report.Findings {
			if (f.Kind == express.KindWhere || f.Kind == express.KindRule) && !seen[f.Rule] {
				seen[f.Rule] = true
				broken[f.Rule]++
			}
		}
	}
	assertBothVerdicts := func(owner string, rules []impl.LinkedRule) {
		for _, rule := range rules {
			name := owner + "." + rule.Label
			assert.Positive(t, broken[name], "%s is never broken", name)
			assert.Less(t, broken[name], len(outcomes), "%s never holds", name)
		}
	}
	spec := (*impl.Schema)(interpret(model, plain)).Spec()
	for _, entity := range spec.Entities {
		assertBothVerdicts(entity.Name, entity.Where)
	}
	for _, global := range spec.Rules {
		assertBothVerdicts(global.Name, global.Where)
	}
}
