package jsonl_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/jsonl"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/testutil/cases"
	"github.com/expressc/expressc/internal/testutil/seeded"
)

const schemaText = `SCHEMA s;
TYPE Memo = STRING; END_TYPE; TYPE codes = LIST OF INTEGER; END_TYPE;
TYPE colour = ENUMERATION OF (red, Sea_green); END_TYPE;
TYPE entry = SELECT (Memo, codes, colour, Note); END_TYPE;
ENTITY Note; Text : Memo; END_ENTITY;
ENTITY len; v : LIST OF REAL; END_ENTITY;
ENTITY cell; v : LIST OF entry; unset : OPTIONAL Note; END_ENTITY;
ENTITY flags; b : BOOLEAN; l : LOGICAL; c : colour; bits : BINARY; END_ENTITY;
ENTITY tool; name : STRING; END_ENTITY;
ENTITY saw SUBTYPE OF (tool); size : INTEGER; END_ENTITY;
ENTITY drill SUBTYPE OF (tool); size : INTEGER; END_ENTITY;
ENTITY nameless SUBTYPE OF (tool); DERIVE SELF\tool.name : STRING := ''; END_ENTITY;
END_SCHEMA;`

func read(t *testing.T, c cases.Case) *express.Model {
	t.Helper()
	loader := expressc.Loader{SearchPath: []string{cases.SchemaFile}, Overlay: map[string][]byte{cases.SchemaFile: []byte(c.Schema)}}
	schema, err := loader.LoadSchemas(c.Roots...)
	require.NoError(t, err)
	model, err := part21.Read(bytes.NewReader(c.File), schema, part21.WithEncoding(c.Encoding))
	require.NoError(t, err)
	return model
}

func readData(t *testing.T, data string) *express.Model {
	t.Helper()
	roots := []string{"s"}
	return read(t, cases.Case{Schema: schemaText, Roots: roots, File: cases.Wrap(roots, data)})
}

func lines(t require.TestingT, model *express.Model) []string {
	var out strings.Builder
	require.NoError(t, jsonl.Write(&out, model))
	return strings.Split(strings.TrimSuffix(out.String(), "\n"), "\n")[1:] // after the header
}

type row struct {
	ID         uint64
	Attributes map[string]json.RawMessage
}

func TestEachKindOfValue(t *testing.T) {
	for given, want := range map[string]string{
		`NOTE('"\\\X\0A\X2\00E92028\X0\')`: `"note","attributes":{"text":"\"\\\u000aé\u2028"}`,
		`LEN((1.,-0.,0.1,1.E20,2.5E-9))`:   `"len","attributes":{"v":[1.0,-0.0,0.1,1e+20,2.5e-09]}`,
		`FLAGS(.T.,.U.,.SEA_GREEN.,"23B")`: `"flags","attributes":{"b":true,"l":"unknown","c":"sea_green","bits":"111011"}`,
		`CELL((MEMO('x'),CODES((1,2)),COLOUR(.RED.),#1),$)`: `"cell","attributes":{"v":[{"type":"memo","value":"x"},` +
			`{"type":"codes","value":[1,2]},{"type":"colour","value":"red"},{"ref":1}],"unset":null}`,
		`(DRILL(1)SAW(2)TOOL('t'))`: `"drill+saw","attributes":{"name":"t","drill.size":1,"saw.size":2}`,
		`NAMELESS(*)`:               `"nameless","attributes":{}`,

		`NAMELESS('kept')`: `"nameless","attributes":{"name":"kept"}`,
		`CELL((#9,X(1),.A.,*,?),$)`: `"cell","attributes":{"v":[{"ref":9},{"type":"x","value":1},{"raw":".A."},{"raw":"*"},null],"unset":null},` +
			`"unreadable":"#1=CELL((#9,X(1),.A.,*,?),$);"`,
		`FLAGS('unknown',$,'red','1')`: `"flags","attributes":{"b":{"raw":"'unknown'"},"l":null,"c":{"raw":"'red'"},"bits":{"raw":"'1'"}}`,
		`NOTE("23B")`:                  `"note","attributes":{"text":{"raw":"\"23B\""}}`,
		`SAW('s')`:                     `"saw","attributes":{"name":"s","size":null},"given":{"saw":1}`,
		`NOTE('a',2)`:                  `"note","attributes":{"text":"a"},"surplus":{"note":[2]}`,
		`(SAW(2)SPRING(#1,$)TOOL(''))`: `"saw+spring","attributes":{"name":"","size":2},` +
			`"surplus":{"spring":[{"ref":1},null]}`,
	} {
		assert.Equal(t, []string{`{"id":1,"type":` + want + "}"}, lines(t, readData(t, "#1="+given+";")))
	}
}

func TestCases(t *testing.T) {
	checked := 0
	for _, c := range cases.Read(t, "files", "language", "engine", "exporters") {
		for _, reads := range c.Reads {
			rows := map[string]row{}
			for _, line := range lines(t, read(t, c)) {
				var r row
				require.NoError(t, json.Unmarshal([]byte(line), &r))
				rows[fmt.Sprint("#", r.ID)] = r
			}
			fields := strings.SplitN(reads, " ", 3)
			assert.JSONEq(t, fields[2], string(rows[fields[0]].Attributes[fields[1]]), c.Name)
			checked++
		}
	}
	assert.Positive(t, checked)
}

func TestTextAndRealsSurvive(t *testing.T) {
	model := readData(t, "#1=NOTE('');#2=LEN(());")
	seeded.Check(t, func(t *rapid.T) {
		text, x := rapid.String().Draw(t, "text"), rapid.Float64().Draw(t, "x")
		require.NoError(t, model.Set(model.Instance(1), "text", express.StringValue(text)))
		require.NoError(t, model.Set(model.Instance(2), "v", express.AggregateValue(express.RealValue(x))))
		var got struct {
			Attributes struct {
				Text string
				V    []float64
			}
		}
		for _, line := range lines(t, model) {
			require.NoError(t, json.Unmarshal([]byte(line), &got))
		}
		require.Equal(t, text, got.Attributes.Text)
		require.Equal(t, []float64{x}, got.Attributes.V)
	})
}

func TestWhatJSONCannotHoldIsRefused(t *testing.T) {
	model := readData(t, "#7=NOTE('');")
	for says, v := range map[string]express.Value{"NaN": express.RealValue(math.NaN()), "UTF-8": express.StringValue("a\xff")} {
		require.NoError(t, model.Set(model.Instance(7), "text", v))
		err := jsonl.Write(io.Discard, model)
		require.ErrorContains(t, err, "#7")
		assert.ErrorContains(t, err, says)
	}
}
