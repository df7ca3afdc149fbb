package rt

import (
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
)

type (
	// Value is any value of EXPRESS. The zero Value is indeterminate.
	Value = impl.Value
	// Logical is a truth value.
	Logical = impl.Logical
	// Integer is an INTEGER or ?, where code can give nothing else. To Go's operators, ? is the least of all.
	Integer = eval.Integer
)

// The truth values.
const (
	False   = impl.False
	Unknown = impl.Unknown
	True    = impl.True
)

// Unset returns the indeterminate value.
func Unset() Value { return Value{} }

// Literals are not inlined: a large schema has tens of thousands of them, and
// its package would take much longer to compile.

// Int returns an INTEGER.
//
//go:noinline
func Int(n int64) Value { return impl.Int(n) }

// Real returns a REAL.
//
//go:noinline
func Real(x float64) Value { return impl.Real(x) }

// String returns a STRING.
//
//go:noinline
func String(s string) Value { return impl.String(s) }

// Binary returns a BINARY, given one character 0 or 1 for each bit.
//
//go:noinline
func Binary(bits string) Value { return impl.Binary(bits) }
