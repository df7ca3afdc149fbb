package cases

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
)

func TestParse(t *testing.T) {
	c, err := parse("a name\nschema: ENTITY a; END_ENTITY;\nfile: \\xff\"\nx\nwant:\n#1 where a.w\n?- rule r.w\n")
	require.NoError(t, err)
	assert.Equal(t, Case{
		Name: "a name", Schema: "SCHEMA s; ENTITY a; END_ENTITY;\nEND_SCHEMA;\n", Roots: []string{"s"},
		File: []byte("\xff\"\nx"), Want: []string{"#1 where a.w", "?- rule r.w"},
		Says: []string{}, Reads: []string{}, Writes: []string{},
	}, c)

	_, err = parse("no verdict\ndata: #1=A();")
	require.Error(t, err)
}

func TestJudge(t *testing.T) {
	where := express.Finding{Severity: express.SeverityError, Kind: express.KindWhere, ID: 1, Rule: "a.w", Message: "bad"}
	global := express.Finding{Severity: express.SeverityError, Kind: express.KindRule, Rule: "r.w"}
	warning := express.Finding{Severity: express.SeverityWarning, Kind: express.KindSyntax}
	accepts := func(c Case, findings ...express.Finding) bool { return c.Judge(findings) == nil }

	c := Case{Want: []string{"#1 where a.w", "?- rule r.w"}}
	assert.True(t, accepts(c, where))
	assert.True(t, accepts(c, where, global, warning))
	assert.False(t, accepts(c, global))
	assert.True(t, accepts(Case{Want: []string{"none"}}, warning))
	assert.False(t, accepts(Case{Want: []string{"none"}}, where))
	assert.True(t, accepts(Case{Want: []string{"some"}, Says: []string{"bad"}}, where))
	assert.False(t, accepts(Case{Want: []string{"some"}, Says: []string{"worse"}}, where))
	assert.False(t, accepts(Case{Want: []string{"some"}}, warning))
}
