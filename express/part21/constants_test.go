package part21_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
)

func inThirdEdition(sections, data string) string {
	return strings.Replace(head, "2;1", "4;3", 1) + sections + "DATA;\n" + data + "\n" + tail
}

func TestAConstantIsItsValueUntilThatChanges(t *testing.T) {
	file := inThirdEdition("", "#1=SAW(@MOTTO,@PI,@DOZEN);\n#2=KIT((#1,#POWER_DRILL),$);\n#3=USES(#MANUAL);")
	for _, options := range [][]part21.Option{nil, {part21.Preserve()}} {
		model := read(t, file, options...)
		requireFindings(t, model)
		assert.Equal(t, int64(12), get(t, model, 1, "teeth").Int())
		manual := get(t, model, 3, "it").Instance()
		drill := get(t, model, 2, "tools").Elements()[1].Instance()
		assert.True(t, express.Same(manual, get(t, model, express.ID(drill), "manual").Instance()), "a constant is one instance")
		assert.Equal(t, file, written(t, model))

		require.NoError(t, model.Set(model.Instance(1), "teeth", express.IntValue(13)))
		assert.Equal(t, strings.Replace(file, "@DOZEN", "13", 1), written(t, model))

		require.NoError(t, model.Set(manual, "text", express.StringValue("revised")))
		assert.Equal(t, content(t, model), content(t, read(t, written(t, model))))
		assert.NotContains(t, written(t, model), "#MANUAL")
	}
}

func TestAConstantThatDoesNotFit(t *testing.T) {
	for record, says := range map[string]string{
		"USES(#NONE)":    "no such constant",
		"USES(#DOZEN)":   "# must name an instance",
		"WHOLE(@MANUAL)": "# must name an instance",
		"WHOLE(@MOTTO)":  "must be of type INTEGER",
	} {
		model := read(t, inThirdEdition("", "#1="+record+";"))
		assert.Contains(t, findings(t, model)[0], says)
		assert.Equal(t, "#1="+record+";", writtenData(t, model))
	}
}

func TestAnchorsThatDoubleAtEveryStepAreRefused(t *testing.T) {
	anchors, entries := "ANCHOR;\n<a0>=(1,1);\n", "REFERENCE;\n"
	for i := 1; i < 60; i++ {
		anchors += fmt.Sprintf("<a%d>=(@%[1]d,@%[1]d);\n", i)
		entries += fmt.Sprintf("@%d=<#a%d>;\n", i, i-1)
	}
	model := read(t, inThirdEdition(anchors+"ENDSEC;\n"+entries+"ENDSEC;\n", "#1=GRID(@59,$);"))
	assert.Contains(t, strings.Join(findings(t, model), "\n"), "than the limit allows")
}

func TestAnAnchoredInstanceIsNotDeleted(t *testing.T) {
	model := read(t, inThirdEdition("ANCHOR;\n<a>=(#1);\nENDSEC;\n", "#1=NOTE('a');\n#2=USES(#1);"))
	_, err := model.Delete(model.Instance(2))
	require.NoError(t, err)
	assert.Equal(t, "#1=NOTE('a');", writtenData(t, model))
}
