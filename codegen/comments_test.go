package codegen_test

import (
	"go/doc"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/testutil/gentest"
)

func TestCommentsAreWholeAndInGoSyntax(t *testing.T) {
	long := strings.Repeat("(name <> 'a  long name') AND\n", 12) + "(name <> 'last')"
	positions, trees := parse(t, gentest.Files(t, "p", gentest.ResolveText(t, `SCHEMA s;
		TYPE inner = SELECT (saw, size); END_TYPE;
		TYPE outer = SELECT (inner, hand_tool); END_TYPE;
		TYPE size = REAL; END_TYPE;
		ENTITY hand_tool; END_ENTITY;
		ENTITY saw; name : STRING; WHERE wr1 : `+long+`; END_ENTITY;
		END_SCHEMA;
		(*"s.saw.__note" It is sharp. *)
		(*"s.saw" A **saw** is no <<express:s.hand_tool,hand_tool>>. *)
		(*"s.saw.__example" A fret saw. *)
		(*"s.saw.wr:WR1" The **name** is short. *)`)))
	documented, err := doc.NewFromFiles(positions, trees, "p")
	require.NoError(t, err)
	comments := map[string]string{}
	for _, each := range documented.Types {
		comments[each.Name] = each.Doc
	}

	assert.Contains(t, comments["Saw"], "A saw is no [HandTool].\n\nNote: It is sharp.\n\nExample: A fret saw.\n")
	assert.Equal(t, 12, strings.Count(comments["Saw"], "'a  long name'"))
	assert.Contains(t, comments["Saw"], "(name <> 'last')\n\t  -- The name is short.\n")
	assert.Contains(t, comments["Outer"], "it also admits\n[*Saw] and [Size].")
	assert.NotContains(t, comments["Inner"], "also admits")
}
