package part21_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/expressc/expressc/internal/testutil/seeded"
)

func requireWarning(t *testing.T, file, warning string) {
	t.Helper()
	if warning == "" {
		requireFindings(t, read(t, file))
	} else {
		requireFindings(t, read(t, file), "8 warning syntax ..."+warning)
	}
}

func TestStrings(t *testing.T) {
	for _, c := range []struct{ given, means, warning string }{
		{``, "", ""},
		{`''`, "'", ""},
		{`it''s; #2=X(/*`, "it's; #2=X(/*", ""},
		{`a\\b`, `a\b`, ""},
		{`\\S\\`, `\S\`, ""},
		{`\S\Drger`, "Ärger", ""},
		{`\S\'7`, "§7", ""},
		{`\S\'`, "§", ""},
		{`\S\'''`, "§'", ""},
		{`\S\\`, "Ü", ""},
		{`\S\''7`, "§7", "its meaning is plain"},
		{`\PE\\S\*\S\U\S\b`, "Њет", ""},
		{`\PA\\S\9\PB\\S\9\PC\\S\9\PD\\S\3\PF\\S\G\PG\\S\a\PH\\S\` + "`" + `\PI\\S\p`, "¹šıŗاαאğ", ""},
		{`\X\A7\X\0A\X\00`, "§\n\x00", ""},
		{`\X\e9`, "é", "its meaning is plain"},
		{`\X2\03B103B2\X0\`, "αβ", ""},
		{`\X2\03B1\X0\S\X2\03B2\X0\`, "αSβ", ""},
		{`\X2\03B1\X0\S\`, `αS\`, "starts no escape"},
		{`\X2\D83DDE00\X0\`, "😀", "its meaning is plain"},
		{`\X4\0001F600\X0\`, "😀", ""},
		{`a\X2\\X0\b`, "ab", "its meaning is plain"},
		{`\X2\D83D\X0\`, `\X2\D83D\X0\`, "starts no escape"},
		{`\X4\00110000\X0\`, `\X4\00110000\X0\`, "starts no escape"},
		{`\X4\FFFFFFFF\X0\`, `\X4\FFFFFFFF\X0\`, "starts no escape"},
		{`\X2\00E5`, `\X2\00E5`, "starts no escape"},
		{`\PC\\S\%`, `\S\%`, "starts no escape"},
		{`\PZ\`, `\PZ\`, "starts no escape"},
		{`D:\jobs\`, `D:\jobs\`, "starts no escape"},
		{`one\N\two\F\`, "onetwo", ""},
		{"hand\nrail '\n' \\X\n2\\00\nC5\\X0\\ \\S\n\\\n'", "handrail ' Å §", ""},
		{"a\tb", "a\tb", "control character"},
		{"Tür", "Tür", "edition 3"},
		{"T\xc3\n\xbcr", "Tür", "edition 3"},
		{"T\xfcr \x80\x81", "Tür €\u0081", "Latin-1"},
	} {
		t.Run(c.given, func(t *testing.T) {
			file := wrap("#1=NOTE('" + c.given + "');#2=(DRILL($)SAW(1)TOOL('" + c.given + "',$));#3=NOTE('next');")
			requireWarning(t, file, c.warning)
			model := read(t, file)
			assert.Equal(t, c.means, get(t, model, 1, "text").Text())
			assert.Equal(t, c.means, get(t, model, 2, "name").Text())
			assert.Equal(t, "next", get(t, model, 3, "text").Text())
		})
	}
}

func TestRecordsAreWrittenStrictly(t *testing.T) {
	for _, c := range []struct{ given, written, warning string }{
		{"LEN(+2.50E+03)", "LEN(2500.)", ""},
		{"LEN(-0.)", "LEN(-0.)", ""},
		{"LEN(0.0001)", "", ""},
		{"LEN(3.E-9)", "LEN(3.E-09)", ""},
		{"LEN(1.7976931348623157E+308)", "", ""},
		{"LEN(4.9E-324)", "LEN(5.E-324)", ""},
		{"LEN(1.E-99999999999999999999)", "LEN(0.)", ""},
		{"LEN(1.000000000000000000000000001)", "LEN(1.)", ""},
		{"LEN(1e-05)", "LEN(1.E-05)", "not of the form"},
		{"LEN(-.5)", "LEN(-0.5)", "not of the form"},
		{"LEN(7)", "LEN(7.)", "where a real belongs"},
		{"LEN(100000000000000000000)", "LEN(1.E+20)", "where a real belongs"},
		{"AMOUNT(7)", "AMOUNT(7)", ""},
		{"AMOUNT(7.)", "AMOUNT(7.)", ""},
		{"AMOUNT(-9007199254740992)", "AMOUNT(-9007199254740992)", ""},
		{"AMOUNT(+00000000000000000007)", "AMOUNT(7)", ""},
		{"AMOUNT(9007199254740993)", "AMOUNT(9007199254740993)", ""},
		{"AMOUNT(18446744073709551617)", "AMOUNT(1.8446744073709552E+19)", "is rounded"},
		{"WHOLE(+007)", "WHOLE(7)", ""},
		{"WHOLE(-9223372036854775808)", "", ""},
		{"WHOLE(9223372036854775807)", "", ""},
		{"WHOLE(3.)", "WHOLE(3)", "where an integer belongs"},
		{`BLOB("0")`, "", ""},
		{`BLOB("31")`, "", ""},
		{`BLOB("23B")`, "", ""},
		{`BLOB("092\N\A")`, `BLOB("092A")`, ""},
		{`BLOB("0ff")`, `BLOB("0FF")`, "lower-case digits"},
		{`BLOB("3F")`, `BLOB("31")`, "unused bits"},
		{"FLAGS(.T.,.U.,.T.)", "", ""},
		{"flags(.f.,.t.,.Sea_Green.)", "FLAGS(.F.,.T.,.SEA_GREEN.)", "upper case"},
		{"FLAGS(.TRUE.,.UNKNOWN.,.RED.)", "FLAGS(.T.,.U.,.RED.)", "spelled out"},
		{"GRID(((1.,2.),(),(3.)),(1,$,3))", "", ""},
		{"GRID((),$)", "", ""},
		{"CELL(RADIUS(1.))", "", ""},
		{"CELL(COLOUR(.T.))", "", ""},
		{"CELL(CODES((1.,2)))", "CELL(CODES((1,2)))", "where an integer belongs"},
		{"CELL(BRANCH((MEMO(''),BRANCH((CODES(()),TALLY(1))))))", "", ""},
		{"CELL(QUANTITY(ANGLE(1.)))", "CELL(ANGLE(1.))", "no select asks"},
		{"PLAN(ESTIMATE(ANGLE(1.)))", "", ""},
		{"PLAN(MEMO('x'))", "", ""},
		{"MEMO_CELL(MEMO('x'))", "", ""},
		{"GAUGE(DISTANCE(1.))", "GAUGE(1.)", "no select asks"},
		{"GAUGE(RADIUS(1.))", "GAUGE(1.)", "no select asks"},
		{"WEIGHTLESS('w',*)", "", ""},
		{"WEIGHTLESS('w',$)", "WEIGHTLESS('w',*)", "derived"},
		{"(DRILL($)SAW(3)TOOL('t',*)WEIGHTLESS())", "", ""},
		{"(SAW(3)TOOL('t',1.))", "SAW('t',1.,3)", ""},
		{"(TOOL('t',$)SAW(3)DRILL($))", "(DRILL($)SAW(3)TOOL('t',$))", "alphabetical"},
		{"( DRILL ( $ ) /* ) */ SAW\t(3) \\N\\ TOOL('(',$) )", "(DRILL($)SAW(3)TOOL('(',$))", ""},
		{"LEN(\u00a01.)", "LEN(1.)", "no-break space"},
		{"GRID(((1.,),\n),(1,$,3,/**/),)", "GRID(((1.)),(1,$,3))", "adds no parameter"},
		{"CELL(MEMO('x',))", "CELL(MEMO('x'))", "adds no parameter"},
		{"(DRILL($)SAW(3)TOOL('t',1.)TOOL('t',1.0))", "(DRILL($)SAW(3)TOOL('t',1.))", "with the same values"},
		{"!PRIVATE(1)", "", "user-defined"},
		{"LEN(1.);", "LEN(1.)", "semicolon"},
	} {
		t.Run(c.given, func(t *testing.T) {
			if c.written == "" {
				c.written = c.given
			}
			requireWarning(t, wrap("#1="+c.given+";"), c.warning)
			assert.Equal(t, "#1="+c.written+";", writtenData(t, read(t, wrap("#1="+c.given+";"))))
			if c.written != c.given {
				requireWarning(t, wrap("#1="+c.written+";"), "")
			}
		})
	}
}

func TestBinaryDropsItsLeadingBits(t *testing.T) {
	assert.Equal(t, "111011", get(t, read(t, wrap(`#1=BLOB("23B");`)), 1, "bits").Text())
}

func TestRealsAreRoundedCorrectly(t *testing.T) {
	token := rapid.StringMatching(`[-+]?[0-9]{1,12}\.[0-9]{0,14}(E[-+]?[0-3]?[0-9])?`)
	seeded.Check(t, func(t *rapid.T) {
		tokens := rapid.SliceOfN(token, 50, 50).Draw(t, "tokens")
		row := get(t, read(t, wrap("#1=GRID((("+strings.Join(tokens, ",")+")),$);")), 1, "rows").Elements()[0].Elements()
		for i, each := range tokens {
			want, err := strconv.ParseFloat(each, 64)
			require.NoError(t, err)
			require.Equal(t, math.Float64bits(want), math.Float64bits(row[i].Real()), each)
		}
	})
}

func TestALineBreakMayStandAnywhere(t *testing.T) {
	clean := wrap(`#10=NOTE('it''s \S\'\X2\03B1\X0\');/* ; ' */#20=(DRILL(#10)SAW(-12)TOOL('t',1.25E+20));` +
		`#30=CELL(COLOUR(.SEA_GREEN.));#40=BLOB("23B"/* x */);`)
	want := written(t, read(t, clean))
	for i := 1; i < len(clean); i++ {
		broken := clean[:i] + "\n" + clean[i:]
		model := read(t, broken)
		require.Empty(t, findings(t, model), broken)
		require.Equal(t, want, written(t, model), broken)
	}
	model := read(t, strings.Join(strings.Split(clean, ""), "\n"))
	assert.Empty(t, findings(t, model))
	assert.Equal(t, want, written(t, model))
}

func TestADepartureCostsOneWarningForTheFile(t *testing.T) {
	var data strings.Builder
	for id := range 10_000 {
		data.WriteString("#" + strconv.Itoa(id+1) + "=LEN(1);\n")
	}
	requireFindings(t, read(t, wrap(data.String())), "8 warning syntax #1: ...(here and in 9999 more)")
}
