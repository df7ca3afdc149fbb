package rt

import (
	"fmt"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// Record returns x as an exchange file has it.
//
//go:noinline
func Record(x express.Instance) string {
	o, err := impl.Resolve(x)
	if err != nil {
		return "<nil>"
	}
	return o.Record()
}

// Format is the method Format of a generated struct. That leaves the name String
// to the user's own files in the package, and defers to such a method.
//
//go:noinline
func Format(f fmt.State, verb rune, x express.Instance) {
	var text string
	goStringer, hasGoString := x.(fmt.GoStringer)
	switch own := x.(type) {
	case error:
		text = own.Error()
	case fmt.Stringer:
		text = own.String()
	default:
		text = Record(x)
	}
	if verb == 'v' {
		if verb = 's'; hasGoString && f.Flag('#') {
			text = goStringer.GoString()
		}
	}
	_, _ = fmt.Fprintf(f, fmt.FormatString(f, verb), text) // a Formatter has no way to fail
}
