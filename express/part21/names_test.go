package part21_test

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/mim"
)

func loadText(t *testing.T, text string, roots ...string) *express.Schema {
	t.Helper()
	loader := expressc.Loader{SearchPath: []string{"s.exp"}, Overlay: map[string][]byte{"s.exp": []byte(text)}}
	schema, err := loader.LoadSchemas(roots...)
	require.NoError(t, err)
	return schema
}

func TestShortNames(t *testing.T) {
	var data, want []string
	for _, e := range mim.Schema.Entities() {
		if e.ShortName != "" {
			data, want = append(data, e.ShortName), append(want, e.Name)
		}
	}
	require.NotEmpty(t, data)
	for i, short := range data {
		model, err := part21.Read(strings.NewReader(wrap("#1="+short+"();")), mim.Schema)
		require.NoError(t, err)
		assert.Equal(t, want[i:i+1], mim.Schema.EntityNames(model.Instance(1)))
		assert.Equal(t, "#1="+strings.ToUpper(want[i])+"();", writtenData(t, model))
	}
}

func TestKeywordsAreTheNamesInTheRootSchema(t *testing.T) {
	schema := loadText(t, `
		SCHEMA base; TYPE label = STRING; END_TYPE; TYPE choice = SELECT (label); END_TYPE;
		  ENTITY item; v : choice; END_ENTITY; END_SCHEMA;
		SCHEMA workshop; USE FROM base (item AS part, label AS tag); END_SCHEMA;`, "workshop")
	model, err := part21.Read(strings.NewReader(wrap("#1=PART(TAG('a'));\n#2=ITEM(LABEL('b'));")), schema)
	require.NoError(t, err)
	requireFindings(t, model)
	assert.Equal(t, "#1=PART(TAG('a'));\n#2=PART(TAG('b'));", writtenData(t, model))
}

func TestASectionsSchemaSettlesAName(t *testing.T) {
	schema := loadText(t, `
		SCHEMA one; ENTITY item; n : INTEGER; END_ENTITY; END_SCHEMA;
		SCHEMA two; ENTITY item; s : STRING; END_ENTITY; END_SCHEMA;`, "one", "two")
	file := strings.NewReplacer("'WORKSHOP'", "'ONE','TWO'", "2;1", "3;1").Replace(head) +
		"DATA('a',('ONE'));\n#1=ITEM(1);\nENDSEC;\nDATA('b',('TWO'));\n#2=ITEM('x');\n" + tail
	model, err := part21.Read(strings.NewReader(file), schema)
	require.NoError(t, err)
	requireFindings(t, model)
	assert.Equal(t, file, written(t, model))

	// It would be read back as the other schema's.
	add(t, model, "one.item", map[string]express.Value{"n": express.IntValue(2)})
	assert.ErrorContains(t, part21.Write(io.Discard, model), "ITEM means the entity of two, not that of one")
}

func TestATableOfShortNames(t *testing.T) {
	file := wrap("#1=WGHTLS('w',*);\n#2=(DRLL($)TOOL('t',*)WGHTLS());\n#3=CELL(DSTNC(1.));")
	requireFindings(t, read(t, file), "8 error structure #1: the file has short names for its entities, such as WGHTLS")

	requireFindings(t, read(t, wrap("#1=(WGHTLS()SAW(1));")), "8 error structure #1: the file has short names")

	table := "\uFEFF# workshop\r\n\r\nWEIGHTLESS,WGHTLS\r\ndrill; drll\r\nDISTANCE\tDSTNC\r\nOTHER_SCHEMAS,TOOL"
	model := read(t, file, part21.WithShortNames([]byte(table)))
	requireFindings(t, model)
	assert.Equal(t, "#1=WEIGHTLESS('w',*);\n#2=(DRILL($)TOOL('t',*)WEIGHTLESS());\n#3=CELL(DISTANCE(1.));", writtenData(t, model))

	for table, says := range map[string]string{"DRILL,DRLL\nSAW": "line 2", "DRILL,DRLL\nDRILLS,DRLL": "stands for DRILL"} {
		_, err := part21.Read(strings.NewReader(file), workshop(t), part21.WithShortNames([]byte(table)))
		require.ErrorContains(t, err, says)
	}
}

func TestAConstantHasItsNameInTheRootSchema(t *testing.T) {
	schema := loadText(t, `
		SCHEMA base; CONSTANT twelve : INTEGER := 12; END_CONSTANT; END_SCHEMA;
		SCHEMA workshop; REFERENCE FROM base (twelve AS dozen); ENTITY whole; n : INTEGER; END_ENTITY; END_SCHEMA;`, "workshop")
	model, err := part21.Read(strings.NewReader(inThirdEdition("", "#1=WHOLE(@DOZEN);")), schema)
	require.NoError(t, err)
	assert.Equal(t, int64(12), get(t, model, 1, "n").Int())
}
