package parser_test

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/testutil/asttest"
	"github.com/expressc/expressc/internal/tool/printer"
	"github.com/expressc/expressc/parser"
)

// FuzzParse takes any bytes through the parser, the resolver and the formatter.
func FuzzParse(f *testing.F) {
	text := wholeGrammar(f)
	f.Add(text)
	for declaration := range strings.SplitSeq(text, "\n\n") {
		f.Add(inSchema(declaration))
	}
	f.Add("\xff\xfeS\x00C\x00")
	f.Add(inSchema("(*\"s.a\" \xe4 *) ENTITY a; -- b\r\n x : (* c *) ‘t’; END_ENTITY; -- d"))
	f.Fuzz(func(t *testing.T, text string) {
		for _, found := range parser.Scan("s.exp", []byte(text)) {
			schema, _ := found.Parse()
			require.Equal(t, found.Name.Name, schema.Name.Name)
		}
		require.NoError(t, diag.Renderer{}.Render(io.Discard, resolveText(t, text)...))
		file, diagnostics := parse(text)
		if diagnostics.HasErrors() {
			return
		}
		checkSpans(t, file)
		formatted, diagnostics := printer.Format("s.exp", []byte(text))
		require.NoError(t, diagnostics.Err())
		reread, diagnostics := parse(string(formatted))
		require.NoError(t, diagnostics.Err())
		require.Equal(t, asttest.Dump(file), asttest.Dump(reread))
		require.Len(t, reread.Remarks, len(file.Remarks))
		again, _ := printer.Format("s.exp", formatted)
		require.Equal(t, string(formatted), string(again))
	})
}
