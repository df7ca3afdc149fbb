package main

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Each of these sections shows a schema, and then what the command makes of it.
func TestExamplesInTheDocsGiveTheirOutput(t *testing.T) {
	for heading, args := range map[string][]string{
		"Formatting": {"fmt", "example.exp"},
		"Long forms": {"longform", "-I", "example.exp", "plant"},
	} {
		t.Run(heading, func(t *testing.T) {
			text, err := os.ReadFile(filepath.Join("..", "..", "docs", "schema-tools.md"))
			require.NoError(t, err)
			_, section, _ := bytes.Cut(text, []byte("\n## "+heading+"\n"))
			section, _, _ = bytes.Cut(section, []byte("\n## "))
			blocks := regexp.MustCompile("(?s)```express\n(.*?)```").FindAllSubmatch(section, -1)
			require.Len(t, blocks, 2)

			t.Chdir(t.TempDir())
			require.NoError(t, os.WriteFile("example.exp", blocks[0][1], 0o600))
			s := newSession(t.Context())
			s.stdout, err = os.Create("output")
			require.NoError(t, err)
			assert.Equal(t, exitOK, run(s, args))
			require.NoError(t, s.stdout.Close())

			output, err := os.ReadFile("output")
			require.NoError(t, err)
			assert.Equal(t, string(blocks[1][1]), string(output))
		})
	}
}
