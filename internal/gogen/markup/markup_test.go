package markup

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestProse(t *testing.T) {
	link := func(schema, declaration string) string {
		return map[string]string{"shop.hand_tool": "HandTool"}[schema+"."+declaration]
	}
	for remark, want := range map[string]string{
		"A **saw** **cuts**, as *saws* do.":             "A saw cuts, as saws do.",
		"Two **saw**s.":                                 "Two saws.",
		"It is x**2 + y**2, or a * b * c.":              "It is x**2 + y**2, or a * b * c.",
		"A <<express:shop.Hand_tool,hand_tool>>.":       "A [HandTool].",
		"A <<express:shop:shop.hand_tool, small one>>.": "A small one ([HandTool]).",
		"Its <<express:shop.hand_tool.name>>.":          "Its name.",
		"A <<express:other.tool,tool>> of <<iso,ISO>>.": "A tool of ISO.",
		"If a << b and c >> d.":                         "If a << b and c >> d.",
		"It is stem:[x^2].":                             "It is x^2.",
		"A.\n\nNOTE: Sharp.\n\nEXAMPLE A fret saw.":     "A.\n\nNote: Sharp.\n\nExample: A fret saw.",
		"A.\n[example]\n====\nA fret saw.\n====":        "A.\n\nExample: A fret saw.",
		"Kinds:\n\n* **one**,\nlong;\n* two.":           "Kinds:\n\n  - one,\n    long;\n  - two.",
		"Steps:\n\n. cut;\n. sand.":                     "Steps:\n\n 1. cut;\n 2. sand.",
		"A plain\n* margin.":                            "A plain\n* margin.",
		"So:\n[source]\n----\nx := **a**;\n\ny;\n----":  "So:\n\n\tx := **a**;\n\t\n\ty;",
		"[[fig1]]\nimage::saw.svg[]":                    "See the figure saw.svg.",
	} {
		assert.Equal(t, want, Prose(remark, link), remark)
	}
}
