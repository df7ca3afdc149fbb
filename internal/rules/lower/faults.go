package lower

import (
	"fmt"
	"path/filepath"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/resolver"
)

// faultIn returns what takes the place of a part that has an error, or nil for a sound one.
func (l *lowerer) faultIn(part ast.Node) ir.Expr {
	fault, found := l.Model.FaultIn(part)
	switch {
	case !found:
		return nil
	case fault.Severity != diag.Error: // it cannot affect a result
		return ir.Unset()
	}
	// A folder's name would make generated code depend on where it was generated.
	at := fault.Span.Position()
	return fail("it reaches an error in the schema, at %s", fmt.Sprintf("%s:%d: %s", filepath.Base(fault.Span.File.Name()), at.Line, fault.Message))
}

// failsOnEntry ends a function whose algorithm has an error outside its statements.
func (b *builder) failsOnEntry(algorithm *resolver.Algorithm) bool {
	fault := b.faultIn(algorithm.Decl)
	if fault == nil {
		return false
	}
	if b.function.Result == ir.ClassBool {
		fault = ir.Is(fault, impl.True)
	}
	b.function.Body = []ir.Stmt{&ir.Return{Value: fault}}
	return true
}

func (l *lowerer) hasFault(node ast.Node) (found bool) {
	ast.Inspect(node, func(part ast.Node) bool {
		if _, faulty := l.Model.FaultIn(part); faulty {
			found = true
		}
		return !found
	})
	return found
}
