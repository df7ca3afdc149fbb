package part21_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/jsonl"
	"github.com/expressc/expressc/express/part21"
)

// tester is what a test, a benchmark and a property have in common.
type tester interface {
	require.TestingT
	Helper()
}

const (
	head = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n" +
		"FILE_SCHEMA(('WORKSHOP'));\nENDSEC;\n"
	tail = "ENDSEC;\nEND-ISO-10303-21;\n"
)

// wrap makes a file of instances. The first of them is on line 8.
func wrap(data string) string { return head + "DATA;\n" + data + "\n" + tail }

func workshop(t tester) *express.Schema {
	t.Helper()
	schema, err := loadWorkshop()
	require.NoError(t, err)
	return schema
}

func read(t tester, file string, options ...part21.Option) *express.Model {
	t.Helper()
	model, err := part21.Read(strings.NewReader(file), workshop(t), options...)
	require.NoError(t, err)
	return model
}

func written(t tester, model *express.Model) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, part21.Write(&out, model))
	return out.String()
}

// requireSurvivesJSON checks that a model is the same file after it has been JSON.
func requireSurvivesJSON(t tester, model *express.Model) {
	t.Helper()
	var lines strings.Builder
	require.NoError(t, jsonl.Write(&lines, model))
	again, err := jsonl.Read(strings.NewReader(lines.String()), model.Schema())
	require.NoError(t, err)
	require.Equal(t, written(t, model), written(t, again), lines.String())
}

// writtenData returns what is written in a model's one DATA section.
func writtenData(t tester, model *express.Model) string {
	t.Helper()
	_, data, found := strings.Cut(written(t, model), "\nDATA;\n")
	require.True(t, found)
	return strings.TrimSuffix(strings.TrimSuffix(data, tail), "\n")
}

// findings returns all findings, each as "line severity kind #id: message".
func findings(t tester, model *express.Model, options ...express.Option) []string {
	t.Helper()
	report, err := model.Validate(context.Background(), options...)
	require.NoError(t, err)
	var lines []string
	for _, f := range report.Findings {
		lines = append(lines, fmt.Sprintf("%d %s %s #%d: %s", f.Line, f.Severity, f.Kind, f.ID, f.Message))
	}
	return lines
}

// requireFindings checks that there is one finding for each pattern, in order.
// A pattern is the start of a finding, and after "..." a further part of it.
func requireFindings(t tester, model *express.Model, patterns ...string) {
	t.Helper()
	got := findings(t, model)
	require.Len(t, got, len(patterns))
	for i, pattern := range patterns {
		start, part, _ := strings.Cut(pattern, "...")
		require.True(t, strings.HasPrefix(got[i], start) && strings.Contains(got[i], part), "%q is not %q", got[i], pattern)
	}
}

func get(t tester, model *express.Model, id uint64, attribute string) express.Value {
	t.Helper()
	v, err := model.Get(model.Instance(id), attribute)
	require.NoError(t, err)
	return v
}

// add adds an instance of entities joined by "+".
func add(t tester, model *express.Model, entities string, attributes map[string]express.Value) express.Instance {
	t.Helper()
	x, err := model.New(strings.Split(entities, "+")...)
	require.NoError(t, err)
	for name, v := range attributes {
		require.NoError(t, model.Set(x, name, v))
	}
	return x
}
