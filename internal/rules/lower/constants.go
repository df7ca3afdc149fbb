package lower

import (
	"strings"

	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/resolver"
)

// listConstants lets the reader of an exchange file evaluate the constants that it names.
func (l *lowerer) listConstants() {
	l.Spec.Constants = []eval.ConstantSpec{}
	var constants []*resolver.Constant
	list := func(name string, schema *resolver.Schema, constant *resolver.Constant) {
		l.Spec.Constants = append(l.Spec.Constants, eval.ConstantSpec{Name: name, Module: l.modules[schema]})
		constants = append(constants, constant)
	}
	for _, constant := range l.Model.Constants {
		list(constant.Name, constant.Schema, constant)
	}
	// A root may have renamed one, or --only may have left it out.
	for _, root := range l.Model.Roots {
		for _, visible := range root.Visible() {
			if constant, is := visible.Object.(*resolver.Constant); is &&
				(l.routines[constant] == nil || !strings.EqualFold(visible.Name, constant.Name)) {
				list(visible.Name, root, constant)
			}
		}
	}
	for i, constant := range constants {
		if l.routines[constant] == nil {
			continue
		}
		spec := &l.Spec.Constants[i]
		f := &ir.Function{
			Purpose: ir.Derivation, Path: []string{"constant", spec.Name}, Schema: constant.Schema, Source: constant.Name,
			Params: []*ir.Variable{{Name: "self"}},
		}
		l.Formulas[&spec.Value] = l.newFunction(f, func(b *builder) {
			f.Body = []ir.Stmt{&ir.Return{Value: b.call(constant, nil)}}
		})
	}
}
