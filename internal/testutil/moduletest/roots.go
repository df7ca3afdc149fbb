// Package moduletest holds what the tests of the five modules share. Trials of
// a generated package go in. They are run, and are held against the listings, so
// that no rule and no select goes without one.
//
// Its own test runs the tests of generated/arm and generated/mim on packages
// that are generated with the official library in place of the base.
package moduletest

import (
	"path/filepath"
	"testing"

	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/resolver"
)

// Roots returns the names of the five schemas of a side, "arm" or "mim".
func Roots(side string) []string {
	names := []string{
		"property_space", "document_properties", "management_resource_information",
		"ap239_properties", "property_as_definition",
	}
	for i := range names {
		names[i] += "_" + side
	}
	return names
}

// Files returns the files that hold the [Roots]. As roots they win over a
// library's editions of the same schemas, which the names would not.
func Files(tb testing.TB, side string) []string {
	tb.Helper()
	files, checkout := Roots(side), gentest.Checkout(tb)
	for i, name := range files {
		files[i] = filepath.Join(checkout, "schemas", "modules", name+".exp")
	}
	return files
}

// listings resolves the bundled [Roots].
func listings(tb testing.TB, side string) *resolver.Model {
	tb.Helper()
	return gentest.Resolve(tb, resolver.Config{}, Roots(side)...)
}
