package lower

import (
	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/eval"
)

// listConstants lets the reader of an exchange file evaluate the constants that it names.
func (l *lowerer) listConstants() {
	l.Spec.Constants = make([]eval.ConstantSpec, len(l.Model.Constants))
	for i, constant := range l.Model.Constants {
		spec := &l.Spec.Constants[i]
		spec.Name, spec.Module = constant.Name, l.modules[constant.Schema]
		f := &ir.Function{
			Purpose: ir.Derivation, Path: []string{"constant", constant.Name}, Schema: constant.Schema, Source: constant.Name,
			Params: []*ir.Variable{{Name: "self"}},
		}
		l.Formulas[&spec.Value] = l.newFunction(f, func(b *builder) {
			f.Body = []ir.Stmt{&ir.Return{Value: b.call(constant, nil)}}
		})
	}
}
