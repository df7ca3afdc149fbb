package reader

import (
	"errors"
	"fmt"
)

// A FormatError means that the input is no exchange file, is in a damaged
// archive, or is past a limit.
type FormatError formatFields

type formatFields = struct {
	Line    int // or 0 where no line is to blame
	Message string

	pastLimit bool
}

func (e *FormatError) Error() string {
	if e.Line == 0 {
		return e.Message
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Message)
}

// ErrLimit is wrapped by a [FormatError] for input that is past a limit.
var ErrLimit = errors.New("the file is past a limit")

// Unwrap returns [ErrLimit] or nil.
func (e *FormatError) Unwrap() error {
	if e.pastLimit {
		return ErrLimit
	}
	return nil
}

func limitError(message string) error { return &FormatError{Message: message, pastLimit: true} }

// Recast returns a FormatError as the public type T, and any other error as it is.
func Recast[T ~formatFields, P interface {
	*T
	error
}](err error) error {
	if fault, ok := errors.AsType[*FormatError](err); ok {
		return P(new(T(*fault)))
	}
	return err
}
