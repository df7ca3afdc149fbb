package jsonl_test

import (
	"strings"
	"sync"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/jsonl"
	"github.com/expressc/expressc/express/part21"
)

var loadWorkshop = sync.OnceValues(func() (*express.Schema, error) { return expressc.Load("../part21/testdata/workshop.exp") })

func workshop(t require.TestingT) *express.Schema {
	schema, err := loadWorkshop()
	require.NoError(t, err)
	return schema
}

func readJSON(t require.TestingT, text string) *express.Model {
	model, err := jsonl.Read(strings.NewReader(text), workshop(t))
	require.NoError(t, err)
	return model
}

func asJSON(t require.TestingT, model *express.Model) string {
	var out strings.Builder
	require.NoError(t, jsonl.Write(&out, model))
	return out.String()
}

func asPart21(t require.TestingT, model *express.Model) string {
	var out strings.Builder
	require.NoError(t, part21.Write(&out, model))
	return out.String()
}

// records returns the DATA section of a model as Part 21.
func records(t require.TestingT, model *express.Model) string {
	_, data, _ := strings.Cut(asPart21(t, model), "\nDATA;\n")
	data, _, _ = strings.Cut(data, "ENDSEC;\nEND-ISO")
	return strings.TrimSuffix(data, "\n")
}
