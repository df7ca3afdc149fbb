// Package sample has small schemas for the tests and examples of editing. Each
// is below it as Go, so that those need not run the go command.
package sample

import (
	"embed"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
)

//go:generate go run ../../../cmd/expressc generate -o ifc --package ifc ifc.exp
//go:generate go run ../../../cmd/expressc generate -o pump --package pump pump.exp
//go:generate go run ../../../cmd/expressc generate -o yard --package yard --only crate,pallet,tagged,sign,board yard.exp

//go:embed *.exp
var sources embed.FS

// Load compiles all of a schema, such as "yard.exp", for use at run time.
func Load(tb testing.TB, name string) *express.Schema {
	tb.Helper()
	source, err := sources.ReadFile(name)
	require.NoError(tb, err)
	schema, err := expressc.Loader{Overlay: map[string][]byte{name: source}}.Load(name)
	require.NoError(tb, err)
	return schema
}
