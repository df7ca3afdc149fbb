package mapping_test

import (
	"bytes"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/arm"
	"github.com/expressc/expressc/generated/mim"
	"github.com/expressc/expressc/mapping"
)

// convertBothWays takes any text for a file of either side. ARM data that comes
// of it is valid, and no object goes to the MIM unaccounted for.
func convertBothWays(t *testing.T, text []byte) {
	t.Helper()
	if file, err := part21.Read(bytes.NewReader(text), mim.Schema); err == nil {
		data, report, err := mapping.ToARM(t.Context(), file, arm.Schema)
		require.NoError(t, err)
		checked, err := data.Validate(t.Context())
		require.NoError(t, err)
		for _, f := range checked.Findings {
			require.True(t, slices.ContainsFunc(report.Findings, func(told express.Finding) bool { return told.Kind == f.Kind && told.Rule == f.Rule }), "%v", f)
		}
		_, _, err = mapping.ToMIM(t.Context(), data, mim.Schema, mapping.Into(file, report))
		require.NoError(t, err)
	}
	if data, err := part21.Read(bytes.NewReader(text), arm.Schema); err == nil {
		file, report, err := mapping.ToMIM(t.Context(), data, mim.Schema)
		require.NoError(t, err)
		written(t, file)
		for x := range express.All[express.Instance](data) {
			require.True(t, report.Counterpart(x) != nil || slices.ContainsFunc(report.Findings, func(f express.Finding) bool {
				return f.ID == express.ID(x) && f.Severity == express.SeverityError
			}), "%v", x)
		}
	}
}

func bothSides(tb testing.TB, seed uint64) [][]byte {
	tb.Helper()
	data, err := population(arm.Schema, seed, 1)
	require.NoError(tb, err)
	file, _, err := mapping.ToMIM(tb.Context(), data, mim.Schema)
	require.NoError(tb, err)
	return [][]byte{written(tb, data), written(tb, file)}
}

func TestDamagedFilesAreSurvived(t *testing.T) {
	parameter := regexp.MustCompile(`[(,](#\d+|\$|'[^']*'|\.\w+\.|\d+\.?\d*|\([#\d,]+\))`)
	for seed := range seeds() / 3 {
		random := rand.New(rand.NewPCG(seed, 0))
		for _, text := range bothSides(t, seed) {
			header, records, _ := bytes.Cut(text, []byte("DATA;"))
			others := append(parameter.FindAll(records, -1), []byte(",*"), []byte(",()"), []byte(",#0"), []byte(",((#1))"), []byte(",X(#2)"))
			convertBothWays(t, slices.Concat(header, []byte("DATA;"), parameter.ReplaceAllFunc(records, func(old []byte) []byte {
				if random.IntN(12) > 0 {
					return old
				}
				return slices.Concat(old[:1], others[len(others)-1-random.IntN(1+random.IntN(len(others)))][1:])
			})))
		}
	}
}

func FuzzConvert(f *testing.F) {
	for _, text := range bothSides(f, 0) {
		f.Add(text)
	}
	f.Fuzz(convertBothWays)
}
