package jsonl_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/jsonl"
	"github.com/expressc/expressc/express/part21"
)

// released is as the first release wrote it, with no header.
const released = `{"id":1,"type":"note","attributes":{"text":"Tür \"😀\""}}
{"id":2,"type":"drill+saw","attributes":{"name":"t","weight":2.0,"manual":{"ref":1},"teeth":3}}
{"id":3,"type":"cell","attributes":{"v":{"type":"branch","value":[{"type":"colour","value":"sea_green"},{"ref":1}]}}}
{"id":4,"type":"flags","attributes":{"b":true,"l":"unknown","c":"t"}}
`

const releasedRecords = `#1=NOTE('T\X2\00FC\X0\r "\X4\0001F600\X0\"');
#2=(DRILL(#1)SAW(3)TOOL('t',2.));
#3=CELL(BRANCH((COLOUR(.SEA_GREEN.),#1)));
#4=FLAGS(.T.,.U.,.T.);`

func TestJSONAsToolsLeaveIt(t *testing.T) {
	array := "[" + strings.ReplaceAll(strings.TrimSpace(released), "\n", ",") + "]"
	var indented bytes.Buffer
	require.NoError(t, json.Indent(&indented, []byte(array), "", ""))
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(released)
	require.NoError(t, err)
	for name, text := range map[string]string{
		"as written":        released,
		"Windows":           "\uFEFF" + strings.ReplaceAll(released, "\n", "\r\n\r\n"),
		"PowerShell":        wide,
		"remarks":           "// exported today\n" + released + "// end",
		"numbers in quotes": strings.NewReplacer(`"id":1`, `"id":"1"`, `"ref":1`, `"ref":"1"`).Replace(`{"version":2.0}` + released),
		"one line":          strings.ReplaceAll(released, "\n", ""),
		"an array":          array,
		"a token a line":    indented.String(),
		"ASCII":             strings.NewReplacer("ü", `\u00FC`, "😀", `\ud83d\ude00`).Replace(released),
		"whole reals":       strings.NewReplacer("2.0", "2", `"teeth":3`, `"teeth":3.0`, `"id":1`, `"id":1.0`).Replace(released),
		"other cases":       strings.NewReplacer(`"drill+saw"`, `"SAW+Tool+drill"`, `"teeth"`, `"Teeth"`, "sea_green", "SEA_GREEN").Replace(released),
		"a trailing comma":  strings.Replace(released, `"teeth":3`, `"teeth":3,`, 1),
		"another order": strings.NewReplacer(`{"id":4,"type":"flags",`, "{", `"c":"t"}}`, `"c":"t"},"type":"flags","id":4}`,
			`{"type":"colour","value":"sea_green"}`, `{"value":"sea_green","type":"colour"}`).Replace(released),
	} {
		t.Run(name, func(t *testing.T) {
			model := readJSON(t, text)
			assert.Empty(t, part21.Findings(model))
			assert.Equal(t, releasedRecords, records(t, model))
		})
	}
}

func TestOneBadLineCostsOneFinding(t *testing.T) {
	for line, says := range map[string]string{
		`{"id":9,"type":"note","attributes":{"text":"open}}`:             "no closing quote",
		`{"id":9,"type":"note","attributes":{"text":"a"}`:                "the instance ends",
		`{"id":9,"type":"note","attributes":{"txt":"a"}}`:                "note has no attribute txt",
		`{"id":9,"type":"note","attributes":{"text":"a","text":"b"}}`:    "given twice",
		`{"id":9,"type":"note","attributes":{"text":"D:\jobs"}}`:         "no escape",
		`{"id":9,"type":"note","attributes":{"text":"\ud83d"}}`:          "no escape",
		`{"id":9,"type":"len","attributes":{"v":NaN}}`:                   `"NaN" is not a value`,
		`{"id":9,"type":"len","attributes":{"v":1e999}}`:                 "too large",
		`{"id":9,"type":"uses","attributes":{"it":{"id":1}}}`:            "an object must be",
		`{"id":9,"type":"uses","attributes":{"it":{"ref":-1}}}`:          "whole number",
		`{"id":9,"type":"uses","attributes":{"it":{"raw":"1);#7=X(1"}}}`: "not one parameter",
		`{"id":9,"type":"peg","attributes":{"board":{"ref":1}}}`:         "derived or inverse",
		`{"id":9,"type":"newer","attributes":{"a":1}}`:                   "no entity NEWER",
		`{"id":9,"type":"x(1);#7=y","attributes":{}}`:                    "not the name of an entity",
		`{"id":9,"type":"note","surplus":{"saw":[1]}}`:                   "none of the instance's entities",
		`{"id":9,"type":"note","section":2}`:                             "no section 2",
		`{"id":9,"attributes":{}}`:                                       `no "type"`,
		`{"type":"note"}`:                                                `no "id"`,
		`{"id":1,"type":"note"}`:                                         "already the number",
		`{"version":2}`:                                                  "must be the first",
		`<<<<<<< HEAD`:                                                   "expected an instance",

		`{"id":9,"type":"cell","attributes":{"v":` + strings.Repeat("[", 5000) + "}}": "limit of 128",
	} {
		t.Run(says, func(t *testing.T) {
			first, rest, _ := strings.Cut(released, "\n")
			model := readJSON(t, first+"\n"+line+"\n"+rest)
			findings := part21.Findings(model)
			require.Len(t, findings, 1)
			assert.Equal(t, express.SeverityError, findings[0].Severity)
			assert.Equal(t, 2, findings[0].Line)
			assert.Contains(t, findings[0].Message, says)

			written := records(t, model)
			assert.Contains(t, written, "/* not readable: "+line+" */")
			assert.Subset(t, strings.Split(written, "\n"), strings.Split(releasedRecords, "\n"))
		})
	}
}

func TestWhatIsNoJSONOfInstancesIsRefused(t *testing.T) {
	for text, says := range map[string]string{
		"ISO-10303-21;":                     "no JSON of instances",
		`{"name":"a package"}`:              `neither "id" nor "version"`,
		`{"version":3,"header":7}`:          "version 3",
		`{"version":"2"}`:                   `"version" cannot be a JSON string`,
		`{"version":2,"header":{"name":1}}`: `"header.name" cannot be a JSON number`,
	} {
		_, err := jsonl.Read(strings.NewReader(text), workshop(t))
		require.ErrorAs(t, err, new(*part21.FormatError))
		assert.ErrorContains(t, err, says)
	}
}

func TestAnArrayThatIsCutShortIsNeverGood(t *testing.T) {
	whole, err := json.Marshal(readJSON(t, released))
	require.NoError(t, err)
	assert.Equal(t, releasedRecords, records(t, readJSON(t, string(whole))))
	for length := 1; length < len(whole); length++ {
		if model, err := jsonl.Read(bytes.NewReader(whole[:length]), workshop(t)); err == nil {
			assert.False(t, (&express.Report{Findings: part21.Findings(model)}).Valid(), "%s", whole[:length])
		}
	}
}

func TestWhatOnlyAHeaderExplainsIsKeptWithAWarning(t *testing.T) {
	model := readJSON(t, `{"id":1,"type":"drill","attributes":{"name":"d","weight":{"raw":"@3"},"manual":{"raw":"#20"}},"note":1}`)
	assert.Equal(t, "#1=DRILL('d',@3,#20);", records(t, model))
	assert.Regexp(t, "(?s)is ignored.*another file", fmt.Sprint(part21.Findings(model)))
}

func TestANameOfTwoSchemasSaysWhich(t *testing.T) {
	loader := expressc.Loader{SearchPath: []string{"s.exp"}, Overlay: map[string][]byte{"s.exp": []byte(`
		SCHEMA one; ENTITY item; n : INTEGER; END_ENTITY; END_SCHEMA;
		SCHEMA two; ENTITY item; s : STRING; END_ENTITY; END_SCHEMA;`)}}
	schema, err := loader.LoadSchemas("one", "two")
	require.NoError(t, err)
	model := express.NewModel(schema)
	for _, name := range []string{"one.item", "two.item"} {
		_, err := model.New(name)
		require.NoError(t, err)
	}
	again, err := jsonl.Read(strings.NewReader(asJSON(t, model)), schema)
	require.NoError(t, err)
	assert.Empty(t, part21.Findings(again))
	assert.Equal(t, asJSON(t, model), asJSON(t, again))
}

func FuzzRead(f *testing.F) {
	f.Add(released)
	f.Add(`[{"version":2,"header":{"schemas":["WORKSHOP"]},"header_entities":["!A(1);"],"anchors":["<a>=#1{t:1};"],` +
		`"references":["@2=<#a>;","#3=<b.stp#c>;"],"sections":[{"name":"a","schema":"WORKSHOP"},{"name":"b","schema":"WORKSHOP"}],` +
		`"signatures":["AAAA"],"unreadable":["x"]},{"id":1,"type":"saw+spring","attributes":{"name":{"raw":"@MOTTO"},"weight":-1.5e3},` +
		`"surplus":{"spring":[{"raw":"#3"},[null]]},"given":{"saw":0},"section":1,"unreadable":"y"}]`)
	f.Fuzz(func(t *testing.T, text string) {
		model, err := jsonl.Read(strings.NewReader(text), workshop(t))
		if err != nil {
			require.ErrorAs(t, err, new(*part21.FormatError))
			return
		}
		_, err = model.Validate(t.Context())
		require.NoError(t, err)
		first := asJSON(t, model)
		for line := range strings.Lines(first) {
			require.True(t, json.Valid([]byte(line)), line)
		}
		again := readJSON(t, first)
		require.Equal(t, model.Len(), again.Len())
		require.Equal(t, asPart21(t, model), asPart21(t, again))
	})
}

func TestAFileIsWrittenAndReadByName(t *testing.T) {
	model, path := readJSON(t, released), filepath.Join(t.TempDir(), "model.jsonl")
	require.NoError(t, jsonl.WriteFile(path, model))
	again, err := jsonl.ReadFile(path, model.Schema())
	require.NoError(t, err)
	assert.Equal(t, asPart21(t, model), asPart21(t, again))

	_, err = jsonl.ReadFile(path+".missing", model.Schema())
	require.ErrorIs(t, err, fs.ErrNotExist)
}
