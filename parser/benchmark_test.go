package parser_test

import (
	"io/fs"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/parser"
	"github.com/expressc/expressc/schemas"
)

func corpusFile(b *testing.B, elements ...string) []byte {
	content, err := parser.ReadFile(corpus.Path(b, elements...))
	require.NoError(b, err)
	b.SetBytes(int64(len(content)))
	b.ReportAllocs()
	return content
}

func BenchmarkParseAP242(b *testing.B) {
	content := corpusFile(b, "long-forms", "ap242_mim_lf.exp")
	for b.Loop() {
		_, diagnostics := parser.Parse("ap242", content)
		require.NoError(b, diagnostics.Err())
	}
}

func BenchmarkScanAP203e2(b *testing.B) {
	content := corpusFile(b, "ap203e2", "modules_mim.exp")
	for b.Loop() {
		require.NotEmpty(b, parser.Scan("ap203e2", content))
	}
}

// BenchmarkBundledSchemas finds and parses all of them, as compiling the five modules nearly does.
func BenchmarkBundledSchemas(b *testing.B) {
	paths, err := fs.Glob(schemas.FS, "*/*.exp")
	require.NoError(b, err)
	require.NotEmpty(b, paths)
	b.ReportAllocs()
	for b.Loop() {
		for _, path := range paths {
			content, err := fs.ReadFile(schemas.FS, path)
			require.NoError(b, err)
			for _, found := range parser.Scan(path, content) {
				_, diagnostics := found.Parse()
				require.NoError(b, diagnostics.Err())
			}
		}
	}
}
