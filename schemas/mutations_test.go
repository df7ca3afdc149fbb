package schemas_test

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/testutil/cases"
	"github.com/expressc/expressc/internal/testutil/corpus"
)

// The populations hold what we thought of. Their mutants look for a difference that we did not.
func TestMutatedPopulationsGetTheOfficialVerdicts(t *testing.T) {
	const mutantsOfEach = 100
	library := corpus.Library(t)
	for _, s := range suites(t) {
		t.Run(s.name, func(t *testing.T) {
			base, published := s.load(t), s.load(t, library...)
			random := rand.New(rand.NewPCG(10303, 11))
			changed := 0
			for _, population := range s.populations {
				original := wanted(population.Data)
				for range mutantsOfEach {
					mutant := mutate(random, string(population.Data))
					want := cases.Verdicts(validate(t, published, []byte(mutant)).Findings)
					got := cases.Verdicts(validate(t, base, []byte(mutant)).Findings)
					// A rule demands nothing definite of values that do not fit their attributes.
					require.Equal(t, misfits(want), misfits(got), "%s:\n%s", population.Name, mutant)
					if !slices.Equal(misfits(want), misfits(original)) {
						continue
					}
					require.Equal(t, want, got, "%s:\n%s", population.Name, mutant)
					if !slices.Equal(want, original) {
						changed++
					}
				}
			}
			assert.Greater(t, changed, len(s.populations), "too few mutants reach the rules")
		})
	}
}

func misfits(verdicts []string) []string {
	return slices.DeleteFunc(append([]string{}, verdicts...), func(v string) bool { return !strings.HasSuffix(v, " structure") })
}

// A parameter is a reference, a string, an enumeration item, a number or $, with the character before it.
var parameter = regexp.MustCompile(`[(,](#\d+|'[^']*'|\.[A-Z_]+\.|-?\d[\d.]*|\$)`)

// mutate replaces up to three parameters, each by another of the population that is written alike, or by $.
func mutate(random *rand.Rand, records string) string {
	sort := func(value string) string {
		if strings.ContainsAny(value[:1], "#'.$") {
			return value[:1]
		}
		return strings.Repeat("real", strings.Count(value, "."))
	}
	for range 1 + random.IntN(3) {
		places := parameter.FindAllStringSubmatchIndex(records, -1)
		at := places[random.IntN(len(places))]
		old, choices := records[at[2]:at[3]], []string{"$"}
		for _, place := range places {
			if value := records[place[2]:place[3]]; old == "$" || sort(value) == sort(old) {
				choices = append(choices, value)
			}
		}
		records = records[:at[2]] + choices[random.IntN(len(choices))] + records[at[3]:]
	}
	return records
}
