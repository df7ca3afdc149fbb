package resolver_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/resolver"
)

func resolveWith(t *testing.T, config resolver.Config, body string) (*resolver.Model, diag.List) {
	t.Helper()
	config.Overlay = map[string][]byte{"s.exp": []byte("SCHEMA s; " + body + " END_SCHEMA;")}
	model, diagnostics, err := config.Resolve("s.exp")
	require.NoError(t, err)
	return model, diagnostics
}

func TestAnErrorNamesLeniencyOnlyWhereThatHelps(t *testing.T) {
	const badRules = "ENTITY a; WHERE gone; lost; END_ENTITY;"
	_, diagnostics := resolve(t, badRules)
	assert.Equal(t, 1, strings.Count(diagnostics.Error(), "--lenient"))

	model, diagnostics := resolveWith(t, resolver.Config{Lenient: true}, badRules+"TYPE t = SELECT (a, a); END_TYPE;")
	require.NotNil(t, model)
	assert.Equal(t, []string{"unknown-name", "unknown-name", "duplicate-item"}, codes(diagnostics))
	assert.Equal(t, diagnostics[:2], model.Tolerated)

	for _, structural := range []string{
		"ENTITY b; x : gone; END_ENTITY;", "ENTITY b SUBTYPE OF (gone); END_ENTITY;", "TYPE t = SELECT (gone); END_TYPE;",
		"ENTITY b; INVERSE x : a FOR gone; END_ENTITY;", "FUNCTION f : REAL; ENTITY b; x : gone; END_ENTITY; RETURN (1); END_FUNCTION;",
	} {
		_, diagnostics := resolve(t, badRules+structural)
		assert.NotContains(t, diagnostics.Error(), "--lenient", structural)
		model, _ := resolveWith(t, resolver.Config{Lenient: true}, badRules+structural)
		assert.Nil(t, model, structural)
	}
}

func TestKeepGoingReturnsTheModelWithItsErrors(t *testing.T) {
	model, diagnostics := resolveWith(t, resolver.Config{KeepGoing: true}, "ENTITY a; x : gone; END_ENTITY;")
	assert.True(t, diagnostics.HasErrors())
	require.NotNil(t, model)
	assert.Equal(t, []string{"a"}, keys(model.Entities))
}

func TestADeclarationWithoutANameGivesOneError(t *testing.T) {
	const user = " ENTITY user SUBTYPE OF (lost); b : lost; c : SET OF lost; WHERE lost(b) = lost; END_ENTITY;"
	for _, nameless := range []string{
		"ENTITY; a : INTEGER; END_ENTITY;", "ENTITY SUBTYPE OF (user); END_ENTITY;", "ENTITY a : INTEGER; END_ENTITY;",
		"ENTITY WHERE TRUE; END_ENTITY;", "TYPE ENUMERATION OF (u); END_TYPE;", "FUNCTION : REAL; RETURN (1); END_FUNCTION;",
		"TYPE = INTEGER; END_TYPE;", "FUNCTION (x : INTEGER) : INTEGER; RETURN (x); END_FUNCTION;", "PROCEDURE; END_PROCEDURE;",
		"CONSTANT : INTEGER := 1; END_CONSTANT;", "CONSTANT a : REAL := 1; : INTEGER := 1; END_CONSTANT;",
	} {
		for _, body := range []string{nameless + user, user + nameless} {
			_, diagnostics := resolve(t, "SCHEMA s; "+body+" END_SCHEMA; SCHEMA other; USE FROM s (lost); END_SCHEMA;")
			assert.Equal(t, []string{"syntax"}, codes(diagnostics), body)
		}
	}
	_, diagnostics := resolve(t, "ENTITY; END_ENTITY; TYPE = REAL; END_TYPE; RULE FOR (user); WHERE TRUE; END_RULE;"+user)
	assert.Equal(t, []string{"syntax", "syntax", "syntax"}, codes(diagnostics))
	_, diagnostics = resolve(t, "SCHEMA; ENTITY lost; END_ENTITY; END_SCHEMA; SCHEMA other; USE FROM first;"+user+"END_SCHEMA;")
	assert.Equal(t, []string{"syntax"}, codes(diagnostics))
}

func TestEveryEditionCompiles(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles large schemas")
	}
	paths, err := filepath.Glob(filepath.Join(corpus.Path(t, "editions"), "*.exp"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		model := compile(t, resolver.Config{Lenient: true}, path)
		assert.Len(t, model.Tolerated, map[string]int{"ap225.exp": 5}[filepath.Base(path)], path)
	}
}
