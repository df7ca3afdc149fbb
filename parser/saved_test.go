package parser_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/internal/testutil/asttest"
	"github.com/expressc/expressc/parser"
)

func encoded(t *testing.T, e encoding.Encoding) func(string) string {
	return func(text string) string {
		saved, err := e.NewEncoder().String(text)
		require.NoError(t, err)
		return saved
	}
}

// result holds what a user can see of a parse.
func result(text string) []string {
	file, diagnostics := parse(text)
	seen := append(described(diagnostics), asttest.Dump(file), file.Schemas[0].Doc)
	for name := range ast.All[*ast.Ident](file) {
		seen = append(seen, name.Position().String())
	}
	for _, found := range parser.Scan("s.exp", []byte(text)) {
		seen = append(seen, found.Name.Name)
	}
	return seen
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	replace := func(old, with string) func(string) string { return strings.NewReplacer(old, with).Replace }
	windows, wide := replace("\n", "\r\n"), encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))
	ways := map[string]func(string) string{
		"UTF-8 with a BOM":        encoded(t, unicode.UTF8BOM),
		"UTF-16LE":                wide,
		"UTF-16BE":                encoded(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE without a BOM":  encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE without a BOM":  encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":                  encoded(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"CRLF":                    windows,
		"CR":                      replace("\n", "\r"),
		"CR CR LF":                replace("\n", "\r\r\n"),
		"tabs":                    replace("  ", "\t\t"),
		"form feeds":              replace("\n\n", "\n\f\n"),
		"no-break spaces":         replace(" : ", "\u00a0:\u00a0"),
		"a final Ctrl-Z":          func(text string) string { return text + "\x1a" },
		"no last newline":         func(text string) string { return strings.TrimSuffix(text, "\n") },
		"UTF-16, CRLF and Ctrl-Z": func(text string) string { return wide(windows(text)) + "\x1a" },
	}
	for remark, page := range map[string]*charmap.Charmap{"Größe, côté": charmap.ISO8859_1, "Свойства документа": charmap.Windows1251} {
		ways["a code page"] = encoded(t, page)
		ways["a code page's no-break spaces"] = func(text string) string { return encoded(t, page)(ways["no-break spaces"](text)) }
		// The second schema has an error, whose position must not move either.
		clean := "-- " + remark + "\nSCHEMA first; END_SCHEMA;\nSCHEMA second; (* " + remark + " *) USE a; END_SCHEMA;\n" + wholeGrammar(t)
		want := result(clean)
		require.Contains(t, want, remark)
		for way, save := range ways {
			require.NotEqual(t, clean, save(clean), way)
			assert.Equal(t, want, result(save(clean)), way)
		}
	}
}

func TestLetterCaseDoesNotMatter(t *testing.T) {
	text := wholeGrammar(t)
	want := strings.ToLower(asttest.Dump(mustParse(t, text)))
	for _, variant := range []string{strings.ToLower(text), strings.ToUpper(text)} {
		assert.Equal(t, want, strings.ToLower(asttest.Dump(mustParse(t, variant))))
		assert.Empty(t, described(resolveText(t, variant)))
	}
}

func TestJoinedFiles(t *testing.T) {
	one := "\uFEFFSCHEMA a; END_SCHEMA;\r\n\x1a"
	assert.Len(t, mustParse(t, one+one).Schemas, 2)
}
