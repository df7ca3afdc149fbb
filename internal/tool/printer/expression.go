package printer

import (
	"strings"

	"github.com/expressc/expressc/parser"
)

// Expression returns the text of one expression in the standard layout, without
// its remarks. It reports false for text that is no expression.
func Expression(text string) (string, bool) {
	file, diagnostics := parser.Parse("", []byte("SCHEMA s; CONSTANT c : LOGICAL := "+text+"\n; END_CONSTANT; END_SCHEMA;"))
	if diagnostics.HasErrors() || len(file.Schemas) != 1 || len(file.Schemas[0].Constants) != 1 {
		return "", false
	}
	p := &printer{}
	p.expr(file.Schemas[0].Constants[0].Value)
	return strings.TrimSpace(string(p.finish())), true
}
