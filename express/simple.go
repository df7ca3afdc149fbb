package express

import (
	"fmt"
	"strings"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// A Logical is a truth value of EXPRESS. The zero value is "not set".
type Logical uint8

// The truth values, in the order that EXPRESS compares them.
const (
	False Logical = iota + 1
	Unknown
	True
)

// String returns FALSE, UNKNOWN or TRUE, and "?" where l is not set.
func (l Logical) String() string {
	if l > True {
		return fmt.Sprintf("Logical(%d)", uint8(l))
	}
	return impl.Logical(l).String()
}

// MarshalText returns FALSE, UNKNOWN or TRUE, and no text where l is not set.
func (l Logical) MarshalText() ([]byte, error) {
	switch {
	case l > True:
		return nil, fmt.Errorf("%v is not a truth value", l)
	case l == 0:
		return []byte{}, nil
	}
	return []byte(l.String()), nil
}

// UnmarshalText accepts what MarshalText returns, in any letter case.
func (l *Logical) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*l = 0
		return nil
	}
	for _, each := range []Logical{False, Unknown, True} {
		if strings.EqualFold(string(text), each.String()) {
			*l = each
			return nil
		}
	}
	return fmt.Errorf("%q is not FALSE, UNKNOWN or TRUE", text)
}

// A Binary is a sequence of bits, with one character 0 or 1 for each.
type Binary string
