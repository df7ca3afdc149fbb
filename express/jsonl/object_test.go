package jsonl_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/jsonl"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/mim"
)

func TestOneObjectKeepsSharingAndCycles(t *testing.T) {
	model := readJSON(t, `{"id":4,"type":"link","attributes":{"next":{"ref":7}}} {"id":5,"type":"note"}
		{"id":7,"type":"link","attributes":{"next":{"ref":4}}}`)
	data, err := jsonl.Marshal(workshop(t), model.Instance(7))
	require.NoError(t, err)
	assert.JSONEq(t, `[{"version":2,"root":7},{"id":7,"type":"link","attributes":{"next":{"ref":4}}},
		{"id":4,"type":"link","attributes":{"next":{"ref":7}}}]`, string(data))

	root, err := jsonl.Unmarshal[express.Instance](workshop(t), data)
	require.NoError(t, err)
	assert.Zero(t, express.ID(root))
	require.NoError(t, model.Add(root))
	assert.Contains(t, records(t, model), "#8=LINK(#9);\n#9=LINK(#8);")
}

func TestAComplexObjectInNoModel(t *testing.T) {
	length, metric := &mim.LengthUnit{}, &mim.SIUnit{Name: mim.SIUnitNameMetre}
	require.NoError(t, mim.Schema.Join(length, metric))
	given := &mim.MeasureWithUnit{ValueComponent: mim.LengthMeasure(2), UnitComponent: metric}
	data, err := jsonl.Marshal(mim.Schema, given)
	require.NoError(t, err)
	assert.Zero(t, express.ID(given))

	got, err := jsonl.Unmarshal[*mim.MeasureWithUnit](mim.Schema, data)
	require.NoError(t, err)
	assert.IsType(t, mim.LengthMeasure(0), got.ValueComponent)
	assert.True(t, express.Equal(given, got))

	_, err = jsonl.Unmarshal[*mim.Product](mim.Schema, data)
	assert.EqualError(t, err, "the JSON holds a measure_with_unit, which is no *mim.Product")
}

func TestUnmarshalRefusesWhatItCouldNotReport(t *testing.T) {
	for text, says := range map[string]string{
		`{"id":1,"type":"uses","attributes":{"it":{"ref":2}}}`: "reference to #2",
		`{"id":1,"type":"uses","attributes":{"at":null}}`:      "line 1: uses has no attribute at",
		`[{"version":2,"root":2},{"id":1,"type":"note"}]`:      "root instance is missing",
		``: "root instance is missing",
	} {
		_, err := jsonl.Unmarshal[express.Instance](workshop(t), []byte(text))
		require.ErrorAs(t, err, new(*part21.FormatError))
		assert.ErrorContains(t, err, says)
	}
}

func TestPackageJSONWritesValuesAndReadsNothingInSilence(t *testing.T) {
	model := readJSON(t, released)
	v, err := model.Get(model.Instance(3), "v")
	require.NoError(t, err)
	data, err := json.Marshal([]express.Value{v, {}, express.RealValue(2), express.IntValue(2), express.LogicalValue(express.Unknown)})
	require.NoError(t, err)
	assert.Equal(t, `[{"type":"branch","value":[{"type":"colour","value":"sea_green"},{"ref":1}]},null,2.0,2,"unknown"]`, string(data)) //nolint:testifylint // 2.0 is not 2

	_, err = json.Marshal(express.InstanceValue(&mim.Product{}))
	require.ErrorContains(t, err, "jsonl.Marshal")
	require.ErrorContains(t, json.Unmarshal([]byte("[]"), model), "jsonl.Read")
	require.ErrorContains(t, json.Unmarshal([]byte("1"), &v), "jsonl")
}
