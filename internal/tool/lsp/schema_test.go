package lsp

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/support/phrase"
	"github.com/expressc/expressc/internal/tool/printer"
)

func sample(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", name))
	require.NoError(t, err)
	return string(content)
}

// plant starts an editor on the files of testdata, with one of them open.
func plant(t testing.TB, name string) *editor {
	t.Helper()
	e := newEditor(t, "lib/parts.exp", sample(t, "parts.exp"), "plant.exp", sample(t, "plant.exp"), "north.stp", sample(t, "north.stp"))
	e.open(name)
	return e
}

func TestDiagnosticsFollowEdits(t *testing.T) {
	e := plant(t, "plant.exp")
	assert.Empty(t, e.problems("plant.exp"))
	e.replace("plant.exp", "😀 *) (flow", "😀😀 ещё *) (flaw")
	assert.Equal(t, []string{"unknown-name flaw"}, e.problems("plant.exp"))
	e.replace("plant.exp", "source : equipment;", "source : ;")
	assert.Equal(t, []string{"unknown-name flaw", "syntax ;"}, e.problems("plant.exp"), "a syntax error hides no other")
	e.replace("plant.exp", "source : ;", "source : pump;")
	e.replace("plant.exp", "flaw", "flow")
	assert.Empty(t, e.problems("plant.exp"))
}

func TestAnUnsavedChangeReachesTheSchemasThatUseIt(t *testing.T) {
	e := plant(t, "plant.exp")
	e.await("plant.exp")
	e.open("lib/parts.exp")
	e.await("plant.exp")
	e.replace("lib/parts.exp", "name : label", "name : lable")
	found := e.await("plant.exp")
	require.Len(t, found, 1)
	assert.Equal(t, "parts", e.covered(e.uri("plant.exp"), found[0].Range))
	assert.Contains(t, found[0].Message, "parts.exp, which this needs, has errors; on line 16: lable is not declared")
	assert.Equal(t, []string{"parts.exp:16 lable"}, e.shown([]location{found[0].Related[0].Location}))

	e.tell("textDocument/didClose", "{"+e.document("lib/parts.exp")+"}")
	assert.Empty(t, e.problems("plant.exp"))
}

func TestAMissingSchemaIsFoundOnceItIsThere(t *testing.T) {
	e := newEditor(t)
	e.openWith("new.exp", "SCHEMA a; USE FROM b; END_SCHEMA;")
	assert.Equal(t, "schema b is not found "+whereSought, e.await("new.exp")[0].Message)
	e.write("deep/er/b.exp", "SCHEMA b; END_SCHEMA;")
	e.tell("workspace/didChangeWatchedFiles", `{"changes": []}`)
	assert.Empty(t, e.problems("new.exp"))
}

func TestTheNearestEditionIsUsed(t *testing.T) {
	const user = "SCHEMA a; USE FROM b (x); END_SCHEMA;"
	e := newEditor(t, "one/b.exp", "SCHEMA b; END_SCHEMA;", "two/sub/near.exp", "SCHEMA b; ENTITY x; END_ENTITY; END_SCHEMA;", "two/a.exp", user)
	e.open("two/a.exp")
	assert.Equal(t, []string{"near.exp:1 x"}, e.definition("two/a.exp", "(‸x)"))
}

func TestTheProjectFileSaysWhereSchemasAre(t *testing.T) {
	library := t.TempDir()
	e := newEditor(t, "expressc.yaml", "include: "+quoted(library), "b.exp", "SCHEMA b; END_SCHEMA;",
		filepath.Join(library, "chosen.exp"), "SCHEMA b; ENTITY x; END_ENTITY; END_SCHEMA;")
	e.openWith("a.exp", "SCHEMA a; USE FROM b (x); END_SCHEMA;")
	assert.Equal(t, []string{"chosen.exp:1 x"}, e.definition("a.exp", "(‸x)"))
}

func TestALoneFileSearchesItsOwnFolder(t *testing.T) {
	const user = "SCHEMA a; USE FROM b; END_SCHEMA;"
	far := t.TempDir()
	e := newEditor(t, filepath.Join(far, "b.exp"), "SCHEMA b; END_SCHEMA;")
	e.openWith(filepath.Join(far, "a.exp"), user)
	assert.Empty(t, e.problems(filepath.Join(far, "a.exp")))
	e.openWith("a.exp", user)
	assert.Equal(t, []string{"unknown-schema b"}, e.problems("a.exp"))
}

func TestAStringMayNameASchemaThatIsNotInterfaced(t *testing.T) {
	e := newEditor(t, "b.exp", "SCHEMA b; ENTITY y; END_ENTITY; END_SCHEMA;")
	e.openWith("a.exp", "SCHEMA a; ENTITY x; WHERE w1 : 'B.Y' IN TYPEOF(SELF); w2 : 'C.Y' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;")
	assert.Equal(t, []string{"unknown-type-string 'C.Y'"}, e.problems("a.exp"))
}

func TestDefinition(t *testing.T) {
	e := plant(t, "plant.exp")
	for piece, want := range map[string]string{
		"USE FROM pa‸rts":             "parts.exp:1 parts",
		"(‸equipment, site":           "parts.exp:22 equipment",
		"AS works‸,":                  "parts.exp:15 site",
		": wor‸ks;":                   "parts.exp:15 site",
		"BASED_ON ‸owned":             "parts.exp:9 owned",
		"WITH (‸pipe":                 "plant.exp:26 pipe",
		"SUBTYPE OF (‸equipment":      "parts.exp:22 equipment",
		`SELF\‸equipment`:             "parts.exp:22 equipment",
		`equipment.‸place :`:          "parts.exp:25 place",
		":= ‸doubled":                 "parts.exp:28 doubled",
		"ur1 : ‸tag":                  "parts.exp:24 tag",
		"😀 *) (‸flow":                 "plant.exp:15 flow",
		"= ‸state.stopped":            "parts.exp:6 state",
		"state.‸stopped":              "parts.exp:6 stopped",
		"'‸PLANT.PIPE.'":              "plant.exp:1 plant",
		"'PLANT.PI‸PE.'":              "plant.exp:26 pipe",
		"'SOUR‸CE'":                   "plant.exp:27 source",
		"'ME‸NT'":                     "parts.exp:22 equipment",
		"‸prefix +":                   "plant.exp:7 prefix",
		"prefix + 'P‸UMP'":            "plant.exp:13 pump",
		"source.‸flow":                "plant.exp:15 flow",
		"FOR (‸pump":                  "plant.exp:13 pump",
		"| ‸each":                     "plant.exp:37 each",
		"place.‸name":                 "parts.exp:16 name",
		"wr1 : ‸count":                "plant.exp:35 count",
		"(* Насос 🚰 *) ENTITY p‸ump ": "plant.exp:13 pump",
	} {
		assert.Equal(t, []string{want}, e.definition("plant.exp", piece), piece)
	}
	for _, piece := range []string{"‸SIZEOF", "‸CONSTANT", "Прове‸рка", "‸ur1", "> 0‸.0"} {
		assert.Empty(t, e.definition("plant.exp", piece), piece)
	}

	e.replace("plant.exp", "source : equipment;", "source : equipment flow (")
	assert.Equal(t, []string{"parts.exp:22 equipment"}, e.definition("plant.exp", "source : ‸equipment"), "in a broken declaration")
	assert.Equal(t, []string{"parts.exp:24 tag"}, e.definition("plant.exp", "ur1 : ‸tag"))
}

func TestReferencesReachFilesThatAreNotOpen(t *testing.T) {
	e := plant(t, "lib/parts.exp")
	assert.Equal(t, []string{
		"parts.exp:12 equipment", "parts.exp:18 equipment", "plant.exp:3 equipment", "plant.exp:13 equipment",
		"plant.exp:14 equipment", "plant.exp:27 equipment", "plant.exp:29 EQUIP", "plant.exp:29 MENT",
	}, e.references("lib/parts.exp", "ENTITY ‸equipment", false))
	assert.Equal(t, []string{"parts.exp:18 place", "parts.exp:25 place", "plant.exp:14 place", "plant.exp:37 place"},
		e.references("lib/parts.exp", "FOR ‸place", true))
	assert.Equal(t, []string{"parts.exp:9 site", "parts.exp:25 site", "plant.exp:3 site", "plant.exp:3 works", "plant.exp:14 works"},
		e.references("lib/parts.exp", "ENTITY ‸site", false))
	assert.Equal(t, []string{"parts.exp:28 amount", "parts.exp:29 amount"}, e.references("lib/parts.exp", "(‸amount", true))

	e.open("plant.exp")
	assert.Equal(t, []string{"plant.exp:23 SOURCE", "plant.exp:29 source", "plant.exp:29 source", "plant.exp:30 source"},
		e.references("plant.exp", "‸source :", false))
}

func TestBundledSchemasBecomeFiles(t *testing.T) {
	e := newEditor(t, "mine.exp", "SCHEMA mine; USE FROM Person_organization_arm; ENTITY firm SUBTYPE OF (Organization); END_ENTITY; END_SCHEMA;")
	e.open("mine.exp")
	assert.Empty(t, e.problems("mine.exp"))
	found := ask[[]location](e, "textDocument/definition", "{"+e.at("mine.exp", "(‸Organization")+"}")
	require.Len(t, found, 1)
	assert.Equal(t, "Organization", e.covered(found[0].URI, found[0].Range))

	bundled := pathOf(found[0].URI)
	e.open(bundled)
	assert.Empty(t, e.problems(bundled))
	assert.Contains(t, e.references(bundled, "ENTITY ‸Organization;", false), "mine.exp:1 Organization")
}

func TestHover(t *testing.T) {
	e := plant(t, "plant.exp")
	assert.Equal(t, "```express"+`
-- in schema plant
ENTITY pump SUBTYPE OF (equipment);
  tag   : label; -- 1, from equipment
  place : site;  -- 2, from equipment
  flow  : REAL;  -- 3
  mode  : state; -- 4
DERIVE
  peak : REAL;
END_ENTITY;
`+"```\n\nНасос 🚰", e.hover("plant.exp", "FOR (‸pump"))
	assert.Equal(t, "```express"+`
-- in schema parts
TYPE owned = EXTENSIBLE SELECT (
  site,
  pipe  -- from more_owned
);
-- listed, but not interfaced here: movable
`+"```", e.hover("plant.exp", "BASED_ON ‸owned"))
	for piece, want := range map[string]string{
		"'PARTS.‸EQUIP'": `Anything that is \*installed\* at a \<site\>.`,
		"AS ‸works":      "INVERSE\n  holds : SET OF equipment;",
		"ur1 : ‸tag":     "equipment.tag : label;\n```\n\nНомер 🏭",
		": ‸state;":      "ENUMERATION OF (\n  running,\n  stopped\n);",
		":= ‸doubled":    "FUNCTION doubled(amount : REAL) : REAL;",
		"| ‸each":        "each : pump",
		"‸prefix +":      "CONSTANT prefix : STRING := 'PLANT.';",
	} {
		assert.Contains(t, e.hover("plant.exp", piece), want)
	}
	assert.Empty(t, e.hover("plant.exp", "‸END_TYPE"))

	e.open("lib/parts.exp")
	assert.Contains(t, e.hover("lib/parts.exp", "TYPE ‸owned"), "(\n  site,\n  equipment, -- from movable\n  label      -- from movable\n);\n```")
}

func TestCompletion(t *testing.T) {
	e := plant(t, "plant.exp")
	// Each text goes in before the end of the schema. What is wanted must come first, in this order.
	const ofPump, all = "tag place flow mode peak", " and no more"
	for text, want := range map[string]string{
		"ENTITY e; p : pump; WHERE w : p.‸":                                                            ofPump + all,
		"ENTITY e; p : pump; WHERE w : p.fl‸ > 0; END_ENTITY;":                                         ofPump + all,
		"ENTITY e; p : pump; WHERE w : EXISTS(p.place.‸); END_ENTITY;":                                 "name holds" + all,
		"ENTITY e; p : pump; DERIVE a : REAL := ‸; b : REAL := 1.0; END_ENTITY;":                       "p a b",
		"ENTITY e SUBTYPE OF (pump); WHERE w : {0 < SELF.‸\nEND_ENTITY;":                               ofPump + all,
		`ENTITY e SUBTYPE OF (pump); WHERE w : SELF\‸`:                                                 "e equipment pump",
		`ENTITY e SUBTYPE OF (pump); SELF\‸`:                                                           "equipment pump" + all,
		`ENTITY e SUBTYPE OF (pump); SELF\equipment.‸`:                                                 "tag place" + all,
		"ENTITY e SUBTYPE OF (‸":                                                                       "e equipment pipe pump works" + all,
		"ENTITY e; a : SET OF ‸\nEND_ENTITY;":                                                          "e equipment more_owned owned pipe pump state works ARRAY",
		"ENTITY e; INVERSE a : SET OF pipe FOR ‸":                                                      "source" + all,
		"ENTITY e; a : REAL; UNIQUE u : ‸":                                                             "a" + all,
		"ENTITY e; m : state; WHERE w : m = state.‸":                                                   "running stopped" + all,
		"ENTITY e; o : owned; WHERE w : o.‸":                                                           "name holds source" + all,
		"ENTITY e; WHERE w : SIZEOF(QUERY(x <* USEDIN(SELF, 'PLANT.PIPE.SOURCE') | x.‸":                "source" + all,
		"ENTITY e; WHERE w : 'PLANT.PI‸":                                                               "EQUIPMENT MORE_OWNED OWNED PIPE PUMP STATE WORKS" + all,
		"ENTITY e; WHERE w : EXISTS(USEDIN(SELF, 'PLANT.' + 'PIPE.‸')); END_ENTITY;":                   "SOURCE" + all,
		"ENTITY e; WHERE w : 1.‸":                                                                      all,
		"ENTITY e; (* the pump.‸ *) END_ENTITY;":                                                       all,
		"FUNCTION f(p : ‸":                                                                             "equipment",
		"FUNCTION f(p : pump) : REAL; IF p.‸\n RETURN (1.0); END_FUNCTION;":                            ofPump + all,
		"FUNCTION f(p : pump) : REAL; REPEAT i := 1 TO 3; CASE i OF 1 : RETURN (‸":                     "i p ABS",
		"FUNCTION f(p : pump) : REAL; LOCAL s : works := p.place; END_LOCAL; s.‸":                      "name holds" + all,
		"RULE r FOR (pump); REPEAT i := 1 TO 2; IF TRUE THEN ; ELSE ALIAS a FOR pump[i]; IF a.‸ THEN ": ofPump + all,
		"RULE r FOR (pump); WHERE w : SIZEOF(QUERY(q <* pump[1].‸":                                     ofPump + all,
		"ENTITY broken; a : ENTITY e; p : pump; WHERE w : p.‸":                                         ofPump + all,
		"EN‸": "CONSTANT ENTITY",
	} {
		text = "(* here *) " + text
		e.openWith("plant.exp", strings.Replace(sample(t, "plant.exp"), "END_SCHEMA", strings.Replace(text, cursor, "", 1)+"\nEND_SCHEMA", 1))
		got := strings.Join(e.completions("plant.exp", text), " ") + all
		assert.Equal(t, want, got[:min(len(got), len(want))], text)
	}

	e.openWith("new.exp", "SCHEMA n; USE FROM ")
	assert.Subset(t, e.completions("new.exp", "FROM ‸"), []string{"parts", "plant", "Document_properties_arm"})
	e.replace("new.exp", "FROM ", "FROM parts (label, ")
	assert.Equal(t, []string{"equipment", "label", "movable", "owned", "site", "state"}, e.completions("new.exp", "label, ‸"))
}

func TestSymbols(t *testing.T) {
	e := plant(t, "plant.exp")
	var outline func([]documentSymbol) string
	outline = func(symbols []documentSymbol) string {
		var names []string
		for _, symbol := range symbols {
			assert.Equal(t, symbol.Name, e.covered(e.uri("plant.exp"), symbol.SelectionRange))
			names = append(names, symbol.Name+phrase.When(symbol.Children != nil, "("+outline(symbol.Children)+")"))
		}
		return strings.Join(names, " ")
	}
	assert.Equal(t, "plant(prefix more_owned pump(place flow mode peak ur1 wr1 wr2) pipe(source wr1 wr2) placed(wr1))",
		outline(ask[[]documentSymbol](e, "textDocument/documentSymbol", "{"+e.document("plant.exp")+"}")))

	var found []location
	for _, symbol := range ask[[]workspaceSymbol](e, "workspace/symbol", `{"query": "OWN"}`) {
		found = append(found, symbol.Location)
	}
	assert.Equal(t, []string{"parts.exp:9 owned", "plant.exp:10 more_owned"}, e.shown(found))
}

func TestFormattingIsThatOfFmt(t *testing.T) {
	e := newEditor(t)
	want, _ := printer.Format("", []byte(sample(t, "plant.exp")))
	for _, lineEnd := range []string{"\n", "\r\n"} {
		text := strings.ReplaceAll(sample(t, "plant.exp"), "\n", lineEnd)
		e.openWith("plant.exp", text)
		edits := ask[[]textEdit](e, "textDocument/formatting", "{"+e.document("plant.exp")+"}")
		assert.Greater(t, len(edits), 1)
		for _, edit := range slices.Backward(edits) {
			text = text[:offsetIn(text, edit.Range.Start)] + edit.NewText + text[offsetIn(text, edit.Range.End):]
		}
		assert.Equal(t, strings.ReplaceAll(string(want), "\n", lineEnd), text)
	}

	e.replace("plant.exp", "END_TYPE", "")
	err := e.conn.Call(t.Context(), "textDocument/formatting", json.RawMessage("{"+e.document("plant.exp")+"}"), nil)
	assert.ErrorContains(t, err, "a schema with syntax errors cannot be formatted")
}

func TestPositionsWithAMarkAndCarriageReturns(t *testing.T) {
	e := newEditor(t)
	e.openWith("a.exp", "\uFEFFSCHEMA a; TYPE t = x; END_TYPE;\r\n(* 😀 *) TYPE u = y;\r\nEND_TYPE; END_SCHEMA;")
	assert.Equal(t, []string{"unknown-name x", "unknown-name y"}, e.problems("a.exp"))
	e.replace("a.exp", "y;\r\n", "t;\r\n\r\nWHERE z;")
	assert.Equal(t, []string{"unknown-name x", "unknown-name z"}, e.problems("a.exp"))
}
