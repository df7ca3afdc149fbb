package codegen_test

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/resolver"
)

var wordOrOther = regexp.MustCompile(`\w+|\W+`)

// FuzzSwapNames puts names of a schema in the place of others, as long as the
// resolver accepts the result. That gives schemas which are legal, or just
// short of it, in ways that the random valid ones are not.
func FuzzSwapNames(f *testing.F) {
	var texts []string
	for i, path := range []string{"testdata/defects.exp", "testdata/workshop/workshop.exp", "../testdata/grammar.exp"} {
		content, err := os.ReadFile(path)
		require.NoError(f, err)
		texts = append(texts, string(content))
		f.Add(uint8(i), []byte("\x00\x47\x00\x03\x00\x90\x00\x2b\x01\x10\x00\x55"))
	}
	checker := gentest.NewChecker(f)
	f.Fuzz(func(t *testing.T, seed uint8, swaps []byte) {
		parts := wordOrOther.FindAllString(texts[int(seed)%len(texts)], -1)
		var names []int
		for i, part := range parts {
			if part[0] >= 'a' && part[0] <= 'z' {
				names = append(names, i)
			}
		}
		pick := func(b []byte) int { return names[(int(b[0])<<8|int(b[1]))%len(names)] }
		for swap := range slices.Chunk(swaps[:len(swaps)/4*4], 4) {
			changed := slices.Clone(parts)
			changed[pick(swap)] = parts[pick(swap[2:])]
			config := resolver.Config{Overlay: map[string][]byte{"s.exp": []byte(strings.Join(changed, ""))}}
			if model, _, _ := config.Resolve("s.exp"); model != nil {
				parts = changed
			}
		}
		text := strings.Join(parts, "")
		_, err := checker.Check(gentest.Files(t, "p", gentest.ResolveText(t, text)))
		require.NoError(t, err, text)
	})
}
