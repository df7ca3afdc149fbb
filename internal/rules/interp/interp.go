// Package interp runs lowered rules without a Go toolchain. An ir.Program goes
// in, and a schema comes out whose functions are trees of closures. They call
// the operations of eval.Context that generated code would, in the same order.
package interp

import (
	"sync"
	"sync/atomic"

	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// A frame holds the variables of one call: the parameters first.
type frame = []impl.Value

// Code of each class.
type (
	valueCode   = func(*eval.Context, frame) impl.Value
	logicalCode = func(*eval.Context, frame) impl.Logical
	boolCode    = func(*eval.Context, frame) bool
)

// Schema fills in the functions of the program's tables, and returns their schema.
func Schema(program *ir.Program) *impl.Schema {
	functions := make(map[*ir.Function]*function, len(program.Functions))
	for _, source := range program.Functions {
		functions[source] = &function{source: source, all: functions}
	}
	for field, source := range program.Predicates {
		*field = functions[source].holds
	}
	for field, source := range program.Formulas {
		*field = functions[source].compute
	}
	return impl.NewSchema(program.Spec)
}

// A function is compiled when it is first called: a file uses few of a schema's rules.
type function struct {
	source *ir.Function
	all    map[*ir.Function]*function

	once      sync.Once
	ready     atomic.Bool // quicker to ask than once
	frameSize int
	value     valueCode
	condition boolCode
}

func (f *function) compile() {
	f.source.Complete()
	cc := &compiler{functions: f.all, slots: map[*ir.Variable]int{}}
	for _, param := range f.source.Params {
		cc.slot(param)
	}
	if f.source.Result == ir.ClassBool {
		f.condition = cc.boolBody(f.source.Body)
	} else {
		f.value = cc.valueBody(f.source.Body)
	}
	f.frameSize = len(cc.slots)
	f.ready.Store(true)
}

func (f *function) prepare() { f.once.Do(f.compile) }

func (f *function) holds(c *eval.Context, self impl.Value) bool {
	if !f.ready.Load() {
		f.prepare()
	}
	vars := eval.PushFrame(c, f.frameSize)
	vars[0] = self
	result := f.condition(c, vars)
	eval.PopFrame(c, vars)
	return result
}

func (f *function) compute(c *eval.Context, self impl.Value) impl.Value {
	if !f.ready.Load() {
		f.prepare()
	}
	vars := eval.PushFrame(c, f.frameSize)
	vars[0] = self
	result := f.value(c, vars)
	eval.PopFrame(c, vars)
	return result
}

func (f *function) computeTwo(c *eval.Context, a, b impl.Value) impl.Value {
	if !f.ready.Load() {
		f.prepare()
	}
	vars := eval.PushFrame(c, f.frameSize)
	vars[0], vars[1] = a, b
	result := f.value(c, vars)
	eval.PopFrame(c, vars)
	return result
}

func (f *function) computeThree(c *eval.Context, a, b, third impl.Value) impl.Value {
	if !f.ready.Load() {
		f.prepare()
	}
	vars := eval.PushFrame(c, f.frameSize)
	vars[0], vars[1], vars[2] = a, b, third
	result := f.value(c, vars)
	eval.PopFrame(c, vars)
	return result
}

// A compiler makes the closures of one function.
type compiler struct {
	functions map[*ir.Function]*function
	slots     map[*ir.Variable]int
}

// slot returns a variable's index in the frame. The nil variable holds what is being returned.
func (cc *compiler) slot(v *ir.Variable) int {
	index, known := cc.slots[v]
	if !known {
		index = len(cc.slots)
		cc.slots[v] = index
	}
	return index
}

func (cc *compiler) call(x *ir.Call) valueCode {
	callee, args := cc.functions[x.Function], cc.operands(x.Args)
	if len(args) == 1 {
		a := args[0]
		return func(c *eval.Context, vars frame) impl.Value { return callee.compute(c, a.of(c, vars)) }
	}
	return func(c *eval.Context, vars frame) impl.Value {
		if !callee.ready.Load() {
			callee.prepare()
		}
		inner := eval.PushFrame(c, callee.frameSize)
		for i := range args {
			inner[i] = args[i].of(c, vars)
		}
		result := callee.value(c, inner)
		eval.PopFrame(c, inner)
		return result
	}
}

// An operand is a valueCode that reads a variable without a call.
type operand struct {
	code valueCode
	slot int
}

func (o operand) of(c *eval.Context, vars frame) impl.Value {
	if o.code == nil {
		return vars[o.slot]
	}
	return o.code(c, vars)
}

func (cc *compiler) operand(x ir.Expr) operand {
	if v, ok := held(x).(*ir.Variable); ok {
		return operand{slot: cc.slot(v)}
	}
	return operand{code: cc.value(x)}
}

func (cc *compiler) operands(list []ir.Expr) []operand { return each(list, cc.operand) }

// pushAll evaluates the arguments of a variadic operation. The caller pops them.
func pushAll(c *eval.Context, vars frame, operands []operand) frame {
	values := eval.PushFrame(c, len(operands))
	for i := range operands {
		values[i] = operands[i].of(c, vars)
	}
	return values
}

func typeID(x ir.Expr) impl.TypeID           { return x.(*ir.TypeRef).ID }
func attributeID(x ir.Expr) impl.AttributeID { return x.(*ir.AttributeRef).ID }
func number(x ir.Expr) int                   { return x.(*ir.Number).Value }
func text(x ir.Expr) string                  { return x.(*ir.Text).Value }

func (cc *compiler) function(x ir.Expr) *function { return cc.functions[x.(*ir.FunctionRef).Function] }

func each[T any](list []ir.Expr, convert func(ir.Expr) T) []T {
	converted := make([]T, len(list))
	for i, x := range list {
		converted[i] = convert(x)
	}
	return converted
}
