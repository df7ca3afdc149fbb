package express

import (
	"errors"
	"fmt"
	"strings"

	"github.com/expressc/expressc/internal/runtime/exchange/writer"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// MarshalJSON returns an array of the model's header and its instances, which
// package jsonl describes and reads.
func (m *Model) MarshalJSON() ([]byte, error) {
	if m == nil || m.Schema() == nil {
		return []byte("null"), nil
	}
	return writer.JSONArray(m.core())
}

// UnmarshalJSON always fails, where package json would read nothing in silence:
// JSON means something only with a schema, which package jsonl takes.
func (*Model) UnmarshalJSON([]byte) error {
	return errors.New("a model is read from JSON by jsonl.Read, which takes its schema")
}

// MarshalJSON returns v as package jsonl writes a value in a select. An
// instance is {"ref":12}, so it must be in a model; jsonl.Marshal writes its content.
func (v Value) MarshalJSON() ([]byte, error) {
	content, err := v.untypedJSON()
	if err != nil || v.Type() == "" || v.Kind() == ValueInstance {
		return content, err
	}
	name, err := writer.JSONScalar(impl.String(strings.ToLower(v.Type())))
	return fmt.Appendf(nil, `{"type":%s,"value":%s}`, name, content), err
}

func (v Value) untypedJSON() ([]byte, error) {
	switch v.Kind() {
	case ValueInstance:
		if id := ID(v.Instance()); id != 0 {
			return fmt.Appendf(nil, `{"ref":%d}`, id), nil
		}
		return nil, errors.New("an instance that is in no model has no number for JSON to refer to; use jsonl.Marshal")
	case ValueEnumeration:
		return writer.JSONScalar(impl.String(v.Text()))
	case ValueAggregate:
		out := []byte("[")
		for i, element := range v.Elements() {
			content, err := element.MarshalJSON()
			if err != nil {
				return nil, err
			}
			if i > 0 {
				out = append(out, ',')
			}
			out = append(out, content...)
		}
		return append(out, ']'), nil
	}
	return writer.JSONScalar(v.scalar())
}

// UnmarshalJSON always fails, as that of a [Model] does.
func (*Value) UnmarshalJSON([]byte) error {
	return errors.New("a value is read from JSON with its instance, by package jsonl")
}
