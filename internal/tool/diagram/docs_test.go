package diagram

import (
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var svgText = regexp.MustCompile(`>([^<]*)</text>`)

func words(svg []byte) (found []string) {
	for _, match := range svgText.FindAllSubmatch(svg, -1) {
		found = append(found, strings.Fields(html.UnescapeString(string(match[1])))...)
	}
	return found
}

// Layout differs between versions of Graphviz, so only the words are compared.
func TestPicturesInTheDocsAreCurrent(t *testing.T) {
	needDot(t)
	pictures, err := filepath.Glob("../../../docs/diagrams/*_arm.svg")
	require.NoError(t, err)
	require.Len(t, pictures, 5)
	for _, path := range pictures {
		dot, err := Entities(resolve(t, strings.TrimSuffix(filepath.Base(path), ".svg")))
		require.NoError(t, err)
		fresh, err := Render(t.Context(), dot, "svg")
		require.NoError(t, err)
		committed, err := os.ReadFile(path)
		require.NoError(t, err)
		require.NotEmpty(t, words(fresh))
		assert.ElementsMatch(t, words(fresh), words(committed), "%s is stale: run make diagrams", path)
	}
}
