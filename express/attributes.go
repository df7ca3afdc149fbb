package express

import (
	"errors"
	"fmt"
	"slices"

	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// New adds an instance of the named entities. Several entities make a complex
// instance; supertypes need not be named. Its attributes are unset, but for
// those fields of a generated struct whose zero is a value, such as a string.
func (m *Model) New(entities ...string) (Instance, error) {
	m.Thaw()
	if len(entities) == 0 {
		return nil, errors.New("an instance needs at least one entity")
	}
	linked := make([]*impl.Entity, len(entities))
	for i, name := range entities {
		if linked[i] = m.Schema().entity(name); linked[i] == nil {
			return nil, fmt.Errorf("the schema has no entity %q", name)
		}
	}
	o := m.core().Schema().ShapeOf(linked...).New(nil)
	if err := m.core().Add(o); err != nil {
		return nil, err
	}
	return o.Instance(0), nil
}

// InstancesOf returns the instances of the named entity and its subtypes, or the
// members of the named select, in the model's order. It is [All] by name.
func (m *Model) InstancesOf(name string) ([]Instance, error) {
	t := m.Schema().class(name)
	if t == nil {
		return nil, fmt.Errorf("the schema has no entity or select %q", name)
	}
	extent := m.core().Extent(t)
	return instancesOf(slices.DeleteFunc(slices.Clone(extent), func(o *impl.Object) bool { return !m.core().Has(o) })), nil
}

func instancesOf(objects []*impl.Object) []Instance {
	instances := make([]Instance, len(objects))
	for i, o := range objects {
		instances[i] = o.Instance(0)
	}
	return instances
}

// class returns the entity or select that a name means, or nil.
func (s *Schema) class(name string) *impl.Type {
	for _, t := range s.core().Named(name) {
		if t.Kind == impl.KindEntity || t.Kind == impl.KindSelect {
			return t
		}
	}
	return nil
}

// Is reports whether x is an instance of the named entity or of a subtype, or a
// member of the named select. It is false for a name that the schema lacks.
func (s *Schema) Is(x Instance, name string) bool {
	o, err := s.core().ObjectOf(x)
	t := s.class(name)
	return err == nil && t != nil && o.Shape().Is(t)
}

// Get returns an explicit, derived or inverse attribute of x. The name is in any
// letter case, and is written "entity.attribute" where x has several of one name.
//
// An indeterminate attribute gives the zero Value and no error. An error means
// that there is no such attribute, or that it could not be evaluated.
func (m *Model) Get(x Instance, attribute string) (Value, error) {
	o, slot, err := m.slot(x, attribute)
	if err != nil {
		return Value{}, err
	}
	v, err := eval.ContextOf(o).Read(o, slot)
	if err != nil {
		return Value{}, fmt.Errorf("%v.%s could not be evaluated: %w", o, slot.Current.Key, err)
	}
	// A rule sees ? in place of what an exchange file had wrong.
	if slot.Kind == impl.Explicit && v.IsUnset() && o.Get(slot).Kind().IsRaw() {
		v = o.Get(slot)
	}
	return valueOf(v, 0)
}

// Set changes an explicit attribute of x, which is named as for [Model.Get]. If
// x is in the model, the instances that the value refers to are added.
//
// Set takes a value of any type and keeps it; whether it fits is for
// [Model.Validate] to say. A generated field that cannot hold it is left zero.
func (m *Model) Set(x Instance, attribute string, v Value) error {
	m.Thaw()
	o, slot, err := m.slot(x, attribute)
	if err != nil {
		return err
	}
	// An exchange file may have left a value where * belongs, which can be cleared.
	if slot.Kind != impl.Explicit && (v.kind != ValueUnset || slot.Index >= len(o.Shape().Parameters)) {
		return fmt.Errorf("%s of %v is derived or inverse, so it cannot be set", slot.Current.Key, o.Shape())
	}
	conversion := conversion{model: m.core()}
	converted, err := conversion.convert(v, 0)
	if err == nil && m.core().Has(o) {
		err = m.core().Add(conversion.strangers...)
	}
	if err != nil {
		return err
	}
	o.Set(slot, converted, nil)
	return nil
}

func (m *Model) slot(x Instance, attribute string) (*impl.Object, *impl.Slot, error) {
	o, err := m.core().Schema().ObjectOf(x)
	if err != nil {
		return nil, nil, err
	}
	if home := o.Model(); home != nil && home != m.core() {
		return nil, nil, fmt.Errorf("%v is in another model", o)
	}
	slot, err := o.Shape().SlotNamed(attribute)
	return o, slot, err
}

var errTooDeep = fmt.Errorf("the value nests aggregates more than %d deep", impl.MaxNesting)

// A conversion turns a Value into the runtime's form.
type conversion struct {
	model     *impl.Model
	strangers []*impl.Object // what the value refers to outside the model
}

func (c *conversion) convert(v Value, depth int) (impl.Value, error) {
	schema, converted := c.model.Schema(), v.scalar()
	switch v.kind {
	case ValueUnset, ValueRaw:
		return converted, nil
	case ValueInstance:
		reference, err := schema.ValueOf(v.instance)
		if o := reference.Object(); o != nil && !c.model.Has(o) {
			c.strangers = append(c.strangers, o)
		}
		return reference, err
	case ValueAggregate:
		if depth == impl.MaxNesting {
			return impl.Value{}, errTooDeep
		}
		elements := make([]impl.Value, len(v.elements))
		for i, element := range v.elements {
			var err error
			if elements[i], err = c.convert(element, depth+1); err != nil {
				return impl.Value{}, err
			}
		}
		converted = impl.Aggregate(elements)
	}
	if v.typeName == "" {
		return converted, nil
	}
	for _, t := range schema.Named(v.typeName) {
		if t.Kind != impl.KindEntity && t.Kind != impl.KindSelect && !isLocal(t) {
			return t.Tag(converted, nil), nil
		}
	}
	return impl.Value{}, fmt.Errorf("%q is not a defined type that a value can be of", v.typeName)
}

func valueOf(v impl.Value, depth int) (Value, error) {
	var out Value
	switch kind := v.Kind(); {
	case kind == impl.KindUnset:
		return out, nil
	case kind == impl.KindEntity:
		return InstanceValue(v.Object().Instance(0)), nil
	case kind == impl.KindInteger:
		out = IntValue(v.Int())
	case kind.IsNumeric():
		out = RealValue(v.Real())
	case kind == impl.KindString:
		out = StringValue(v.Text())
	case kind == impl.KindBinary:
		out = BinaryValue(Binary(v.Text()))
	case kind.IsLogical():
		out = LogicalValue(Logical(v.Truth()))
	case kind == impl.KindEnumeration:
		out = EnumerationValue(v.Text())
	case kind.IsAggregate():
		if depth == impl.MaxNesting {
			return out, errTooDeep
		}
		out = Value{kind: ValueAggregate, elements: make([]Value, v.Len())}
		for i := range out.elements {
			var err error
			if out.elements[i], err = valueOf(v.At(i), depth+1); err != nil {
				return Value{}, err
			}
		}
	default:
		return Value{kind: ValueRaw, raw: v}, nil
	}
	return out.WithType(v.Type().Name), nil
}
