package part21_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
)

func TestWhatDoesNotFitIsReportedKeptAndWrittenBack(t *testing.T) {
	for _, record := range []string{
		"NOTE($)", "NOTE(*)", "NOTE(1)", "NOTE(#1)", "NOTE(('a'))", "NOTE(.A.)", `NOTE("0F")`,
		"NOTE()", "NOTE('a','b',(#1,X(1.)))", "SAW('s')",
		"LEN($)", "LEN('1')", "WHOLE(1.5)", "FLAGS(.U.,.T.,.RED.)", "FLAGS(.T.,.T.,.BLUE.)", "FLAGS(.T.,$,.RED.)",
		"USES(#9)", "USES(#2)", "USES('a')", "KIT((#1,#9,$),$)", "KIT(#1,$)",
		"GRID((1.,(2.,'x',$)),$)", "GRID((),(1,2))",
		"CELL('no type')", "CELL((1,2))", "CELL(MEMO(1))", "CELL(MEMO($))", "CELL(VENDOR_TYPE((1,'a')))", "CELL(CODES((1,'a')))",
		"CELL(COLOUR(.BLUE.))", "CELL(#2)", "CELL(NOTE('a'))", "PLAN(CODES((1)))",
		"MEMO_CELL(ANGLE(1.))", "GAUGE(ANGLE(1.))", "WEIGHTLESS('w',2.)",
		`VENDOR_THING(1,#1,$,*,'\X2\00E9\X0\',.A.,"23B",((),(2.5)),MEMO('x'))`, "MEMO('a type')",
		"(VENDOR_THING(1))", "(SAW(3)SPRING(#1)TOOL('t',$))", "(SAW(3,4)TOOL('t',$))", "(DRILL()SAW(3)TOOL('t',$))",
		"FLAGS(.T.,'unknown',.RED.)", "FLAGS(.T.,.T.,'red')", "BLOB('01')", "CELL(COLOUR('red'))", "(SAW(3)TOOL('t',$,1))",
	} {
		t.Run(record, func(t *testing.T) {
			data := "#1=NOTE('a');\n#2=" + record + ";"
			model := read(t, wrap(data))
			requireFindings(t, model, "9 error structure #2")
			assert.Equal(t, data, writtenData(t, model))
			requireSurvivesJSON(t, model)
		})
	}
}

func TestAnOmittedSupertypeIsWrittenOut(t *testing.T) {
	model := read(t, wrap("#1=(DRILL($)SAW(3));"))
	requireFindings(t, model, "8 warning ...leaves out a supertype", "8 error structure #1: name has no value")
	assert.Equal(t, "#1=(DRILL($)SAW(3)TOOL($,$));", writtenData(t, model))
}

func TestFindingsFollowEdits(t *testing.T) {
	model := read(t, wrap("#1=PEG('a',$);\n#5=RACK(1.,(#1,#9));\n#6=SAW('s');"))
	requireFindings(t, model, "8 error structure #1", "9 error structure #5", "10 error structure #6")

	require.NoError(t, model.Set(model.Instance(1), "size", express.RealValue(2)))
	peg := add(t, model, "peg", map[string]express.Value{"name": express.StringValue("b"), "size": express.RealValue(3)})
	assert.Equal(t, uint64(10), express.ID(peg), "a dangling reference must not come to name it")
	requireFindings(t, model, "9 error structure #5", "10 error structure #6", "0 error inverse #10")

	pegs := express.AggregateValue(express.InstanceValue(model.Instance(1)), express.InstanceValue(peg))
	require.NoError(t, model.Set(model.Instance(5), "pegs", pegs))
	require.NoError(t, model.Set(model.Instance(6), "teeth", express.IntValue(4)))
	requireFindings(t, model)

	add(t, model, "saw+drill", map[string]express.Value{"name": express.StringValue("both"), "teeth": express.IntValue(1)})
	require.True(t, model.Remove(model.Instance(1)))
	requireFindings(t, model, "9 error structure #5: ...removed")
	assert.Equal(t, "#5=RACK(1.,(#1,#10));\n#6=SAW('s',$,4);\n#10=PEG('b',3.);\n#11=(DRILL($)SAW(1)TOOL('both',$));", writtenData(t, model))
}
