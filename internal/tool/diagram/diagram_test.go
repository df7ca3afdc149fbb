package diagram

import (
	"bytes"
	"image/png"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/resolver"
	"github.com/expressc/expressc/schemas"
)

const source = `
SCHEMA zoo;
USE FROM base (thing, tagged, keeper AS warden);
REFERENCE FROM units (mass);
TYPE diet = EXTENSIBLE ENUMERATION OF (meat, plants); END_TYPE;
TYPE zoo_tagged = SELECT BASED_ON tagged WITH (animal, pen); END_TYPE;
TYPE grid = LIST [1:?] OF UNIQUE ARRAY [0:2] OF INTEGER; WHERE w1: SIZEOF(SELF) < 9; END_TYPE;
ENTITY animal ABSTRACT SUPERTYPE OF (ONEOF (cat, bird) AND (tame ANDOR old)) SUBTYPE OF (thing);
  SELF\thing.id RENAMED tag : STRING(8);
  eats : OPTIONAL diet;
  weight : mass;
DERIVE
  legs : INTEGER := 4;
INVERSE
  home : pen FOR holds;
WHERE
  w1: weight > 0;
END_ENTITY;
ENTITY cat SUBTYPE OF (animal); INVERSE pens : SET OF pen FOR holds; END_ENTITY;
ENTITY bird SUBTYPE OF (animal); END_ENTITY;
ENTITY tame SUBTYPE OF (animal); END_ENTITY;
ENTITY old SUBTYPE OF (animal); END_ENTITY;
ENTITY fish SUBTYPE OF (animal); END_ENTITY;
ENTITY pen; holds : SET [1:?] OF animal; kept_by : warden; UNIQUE u1: kept_by; END_ENTITY;
ENTITY cage SUBTYPE OF (pen); END_ENTITY;
ENTITY pond SUBTYPE OF (pen); END_ENTITY;
SUBTYPE_CONSTRAINT kinds FOR pen; TOTAL_OVER (cage, pond); ONEOF (cage, pond); END_SUBTYPE_CONSTRAINT;
END_SCHEMA;

SCHEMA base;
USE FROM units;
TYPE tagged = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
ENTITY thing; id : STRING; END_ENTITY;
ENTITY keeper SUBTYPE OF (thing); END_ENTITY;
END_SCHEMA;

SCHEMA units; TYPE mass = REAL; END_TYPE; END_SCHEMA;
SCHEMA all_of_it; USE FROM zoo; END_SCHEMA;`

func resolve(t *testing.T, root string) *resolver.Model {
	t.Helper()
	config := resolver.Config{SearchPath: []string{"zoo.exp"}, Overlay: map[string][]byte{"zoo.exp": []byte(source)}, Bundled: schemas.FS}
	model, diagnostics, err := config.Resolve(root)
	require.NoError(t, err)
	require.NoError(t, diagnostics.Err())
	return model
}

var (
	nodeLine  = regexp.MustCompile(`(?m)^  (n\d+) \[(.*)\];$`)
	edgeLine  = regexp.MustCompile(`(?m)^  (n\d+) -> (n\d+)(.*);$`)
	labelText = regexp.MustCompile(`label=(?:"([^"]*)"|<(.*)>)`)
	htmlTags  = regexp.MustCompile(` <br/> |<[^>]*>`)
)

func label(attributes string) string {
	match := labelText.FindStringSubmatch(attributes)
	if match == nil {
		return ""
	}
	return strings.TrimSpace(match[1] + htmlTags.ReplaceAllString(match[2], ""))
}

// read returns the attributes of each box by its text, and each line as
// "from ==o to: label", where == is thick, -- normal and .. dashed.
func read(dot []byte) (boxes map[string]string, lines []string) {
	boxes, names := map[string]string{}, map[string]string{}
	for _, match := range nodeLine.FindAllStringSubmatch(string(dot), -1) {
		names[match[1]] = strings.TrimSuffix(label(match[2]), "|")
		boxes[names[match[1]]] = match[2]
	}
	for _, match := range edgeLine.FindAllStringSubmatch(string(dot), -1) {
		from, to, attributes, stroke := names[match[1]], names[match[2]], match[3], "--"
		switch {
		case strings.Contains(attributes, "penwidth=3"):
			stroke = "=="
		case strings.Contains(attributes, "style=dashed"):
			stroke = ".."
		}
		if !strings.Contains(attributes, "arrowhead=none") {
			stroke += "o"
		}
		if strings.Contains(attributes, "dir=back") {
			from, to = to, from
		}
		lines = append(lines, strings.TrimSuffix(from+" "+stroke+" "+to+": "+label(attributes), ": "))
	}
	return boxes, lines
}

func TestEntityLevel(t *testing.T) {
	dot, err := Entities(resolve(t, "zoo"))
	require.NoError(t, err)
	boxes, lines := read(dot)
	assert.ElementsMatch(t, []string{
		"base.thing ==o (ABS) *animal",
		"(ABS) *animal == &amp;", "&amp; == 1", "1 ==o cat", "1 ==o bird", "&amp; == ", " ==o tame", " ==o old",
		"(ABS) *animal ==o fish",
		"(ABS) *animal --o STRING(8): (RT) id > tag",
		"(ABS) *animal ..o (EX) diet: eats",
		"(ABS) *animal --o units.mass: *weight",
		"(ABS) *animal --o INTEGER: (DER) legs",
		`pen --o (ABS) *animal: holds S[1:?]\n(INV) home`,
		"cat --o pen: (INV) pens S[0:?]",
		"pen --o base.keeper warden: *kept_by",
		"pen ==o kinds", "kinds == 1", "1 ==o cage", "1 ==o pond", "kinds --o cage: TOTAL_OVER", "kinds --o pond: TOTAL_OVER",
		"base.tagged ==o zoo_tagged", "zoo_tagged --o (ABS) *animal", "zoo_tagged --o pen",
		"*grid --o INTEGER: *L[1:?] A[0:2]",
	}, lines)

	for text, dashed := range map[string]bool{
		"pen": false, "INTEGER": false, "base.thing": false, "units.mass": true, "*grid": true, "(EX) diet": true, "zoo_tagged": true,
	} {
		assert.Equal(t, dashed, strings.HasSuffix(boxes[text], `style="dashed"`), text)
	}
	assert.Contains(t, boxes["zoo_tagged"], `<tr><td width="6" border="1" sides="R"`, "a select has its bar on the left")
	assert.Contains(t, boxes["(EX) diet"], `sides="L" style="dashed"></td></tr>`, "an enumeration has its bar on the right")
}

func TestRootsThatDeclareNothing(t *testing.T) {
	_, err := Entities(resolve(t, "all_of_it"))
	require.ErrorContains(t, err, "declare no entity")
}

func TestSchemaLevel(t *testing.T) {
	model := resolve(t, "all_of_it")
	_, lines := read(Schemas(model, 1))
	assert.Equal(t, []string{"all_of_it --o zoo"}, lines)
	_, lines = read(Schemas(model, 1<<30))
	assert.Equal(t, []string{
		"all_of_it --o zoo", `zoo --o base: thing\ntagged\nkeeper > warden`, "zoo ..o units: mass", "base --o units",
	}, lines)
}

func TestFocus(t *testing.T) {
	model := resolve(t, "all_of_it")
	dot, err := Focus(model, "FISH", 1)
	require.NoError(t, err)
	boxes, lines := read(dot)
	assert.Equal(t, []string{"(ABS) *animal ==o fish"}, lines)
	assert.Contains(t, boxes["fish"], "filled")
	assert.Contains(t, boxes["(ABS) *animal"], "gray")

	dot, err = Focus(model, "zoo.fish", 2)
	require.NoError(t, err)
	boxes, lines = read(dot)
	assert.Contains(t, lines, "thing ==o (ABS) *animal")
	assert.Contains(t, lines, "(ABS) *animal --o mass: *weight")
	assert.NotContains(t, boxes, "cat", "a sibling is not near")
	assert.NotContains(t, boxes, "REAL", "three steps away")

	dot, err = Focus(model, "tagged", 1)
	require.NoError(t, err)
	_, lines = read(dot)
	assert.Equal(t, []string{"(EX) *tagged --o (ABS) *animal", "(EX) *tagged --o pen"}, lines)

	_, err = Focus(model, "aminal", 1)
	require.ErrorContains(t, err, "did you mean animal?")
}

func TestFocusKeepsAP242Small(t *testing.T) {
	model, _, err := resolver.Config{}.Resolve(corpus.Path(t, "long-forms", "ap242_mim_lf.exp"))
	require.NoError(t, err)
	dot, err := Focus(model, "advanced_face", 2)
	require.NoError(t, err)
	boxes, lines := read(dot)
	assert.Contains(t, lines, "*face_surface --o surface: *face_geometry")
	assert.Less(t, len(boxes), 15)
}

func needDot(t *testing.T) {
	t.Helper()
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("Graphviz is not installed")
	}
}

func TestGraphvizDrawsEverySymbol(t *testing.T) {
	needDot(t)
	entities, err := Entities(resolve(t, "zoo"))
	require.NoError(t, err)
	for _, dot := range [][]byte{entities, Schemas(resolve(t, "Document_properties_mim"), 2)} {
		picture, err := Render(t.Context(), dot, "png")
		require.NoError(t, err)
		size, err := png.DecodeConfig(bytes.NewReader(picture))
		require.NoError(t, err)
		assert.Greater(t, size.Width, 500)
	}
	svg, err := Render(t.Context(), entities, "svg")
	require.NoError(t, err)
	assert.Contains(t, string(svg), ">(DER) legs<")
	assert.Contains(t, string(svg), ">&amp;<")
}

func TestTextStaysText(t *testing.T) {
	needDot(t)
	const text = `"]; <b>\N&lt;`
	g := &graph{title: text}
	g.connect(g.add(entityBox, text), g.add(simpleBox, `<b>&lt;"`), normal, text)
	svg, err := Render(t.Context(), g.dot(), "svg")
	require.NoError(t, err)
	assert.Equal(t, 2, strings.Count(string(svg), `>&quot;]; &lt;b&gt;\N&amp;lt;</text>`))
	assert.Contains(t, string(svg), `&lt;b&gt;&amp;lt;&quot;`)
}

func TestRenderFailures(t *testing.T) {
	needDot(t)
	_, err := Render(t.Context(), []byte("digraph {"), "svg")
	require.ErrorContains(t, err, "syntax error")

	t.Setenv("PATH", t.TempDir())
	_, err = Render(t.Context(), nil, "svg")
	require.ErrorContains(t, err, "install Graphviz")
}
