package part21_test

import (
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/testutil/corpus"
)

var longForms = map[string]*express.Schema{}

func longForm(tb testing.TB, name string) *express.Schema {
	tb.Helper()
	if longForms[name] == nil {
		schema, err := expressc.Load(corpus.Path(tb, "long-forms", name))
		require.NoError(tb, err)
		longForms[name] = schema
	}
	return longForms[name]
}

func TestPublishedFiles(t *testing.T) {
	for _, file := range corpus.ExchangeFiles {
		t.Run(file.Path, func(t *testing.T) {
			schema, path := longForm(t, file.Schema), corpus.Path(t, "data", file.Path)
			model, err := part21.ReadFile(path, schema)
			require.NoError(t, err)
			assert.Equal(t, file.Instances, model.Len())
			for _, finding := range part21.Findings(model) {
				assert.Equal(t, express.SeverityWarning, finding.Severity, finding)
			}

			text := written(t, model)
			assert.Len(t, complexRecord.FindAllString(text, -1), file.Complex)
			again, err := part21.Read(strings.NewReader(text), schema)
			require.NoError(t, err)
			requireSameLines(t, content(t, model), content(t, again))
			assert.Zero(t, strings.Compare(text, written(t, again)))

			original, err := os.ReadFile(path)
			require.NoError(t, err)
			requireSameLines(t, recordsOf(t, string(original)), recordsOf(t, text))
		})
	}
}

func requireSameLines(t *testing.T, want, got []string) {
	t.Helper()
	require.NotEmpty(t, want)
	for i := range min(len(want), len(got)) {
		require.Equal(t, want[i], got[i])
	}
	require.Equal(t, len(want), len(got)) //nolint:testifylint // Len would print megabytes
}

var (
	complexRecord = regexp.MustCompile(`(?m)^#\d+=\(`)
	anyToken      = regexp.MustCompile(`/\*.*?\*/|'(?:[^']|'')*'|[-+]?\d+(?:\.\d*)?(?:E[-+]?\d+)?|#?\w+|\S`)
	anyEscape     = regexp.MustCompile(`(\\X\\..|\\S\\.|\\X2\\\w*\\X0\\)+`)
)

// recordsOf normalises a file's instances without the reader, so that what the
// reader loses or changes every time shows too. Escapes count only as present.
func recordsOf(t *testing.T, file string) []string {
	t.Helper()
	_, data, found := strings.Cut(strings.NewReplacer("\r", "", "\n", "").Replace(file), "DATA;")
	require.True(t, found)
	var records []string
	var record strings.Builder
	for _, token := range anyToken.FindAllString(data, -1) {
		if x, err := strconv.ParseFloat(token, 64); err == nil {
			token = strconv.FormatFloat(x, 'g', -1, 64)
		} else if strings.Contains(token, `\`) {
			token = anyEscape.ReplaceAllString(token, "?")
		}
		if !strings.HasPrefix(token, "/*") {
			record.WriteString(token)
		}
		if token == ";" {
			records = append(records, record.String())
			record.Reset()
		}
	}
	return records
}
