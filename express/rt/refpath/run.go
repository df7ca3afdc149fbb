package refpath

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/runtime/refpath"
)

// A Run is a mapping applied to a model, which must not change meanwhile. It is
// safe for concurrent use. Entities and attributes are known by their indexes.
type Run struct {
	mutex  sync.Mutex
	schema *impl.Schema
	run    *refpath.Run
}

// New indexes a model of the given schema.
func New(schema *express.Schema, model *express.Model, entities []Entity) (*Run, error) {
	if model == nil || model.Schema() != schema {
		return nil, errors.New("the model is not of this package's schema")
	}
	plain := make([]refpath.Entity, len(entities))
	for i, entity := range entities {
		plain[i] = entity.plain()
	}
	run, err := refpath.New(context.Background(), (*impl.Model)(model), plain)
	if err != nil {
		return nil, err
	}
	return &Run{schema: (*impl.Schema)(schema), run: run}, nil
}

// Objects returns the instances that are objects of an entity, in the model's order.
func Objects[T any](r *Run, entity int) []T {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	var objects []T
	for _, o := range r.run.Objects(entity) {
		if object, ok := express.As[T](o.Instance(0)); ok {
			objects = append(objects, object)
		}
	}
	return objects
}

// Matches reports whether x is an object of an entity.
func (r *Run) Matches(entity int, x express.Instance) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	_, ok := r.run.Match(entity, impl.Peek(x))
	return ok
}

// Targets returns the values of an attribute of x, or nil if x is no object of
// the entity. A target other than "" keeps the values of that ARM type. T is
// the Go type of the MIM type mimType; that is "" where T is one for instances,
// or [express.Value].
func Targets[T any](r *Run, entity, attribute int, x express.Instance, target, mimType string) []T {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	o := impl.Peek(x)
	if _, ok := r.run.Match(entity, o); !ok {
		return nil
	}
	var values []T
	for _, found := range r.run.Targets(entity, attribute, o) {
		if target != "" && !slices.ContainsFunc(found.Variants, func(v *refpath.Variant) bool { return v.Target == target }) {
			continue
		}
		if value, ok := convert[T](r.schema, mimType, found.Value); ok {
			values = append(values, value)
		}
	}
	return values
}

func convert[T any](schema *impl.Schema, mimType string, v impl.Value) (T, bool) {
	if o := v.Object(); o != nil {
		if instance, ok := express.As[T](o.Instance(0)); ok {
			return instance, true
		}
	} else if mimType != "" {
		return impl.Convert[T](schema, mimType, v)
	}
	return express.As[T](dynamic(v, 0))
}

func dynamic(v impl.Value, depth int) express.Value {
	var value express.Value
	switch kind := v.Kind(); {
	case kind == impl.KindEntity:
		return express.InstanceValue(v.Object().Instance(0))
	case kind == impl.KindInteger:
		value = express.IntValue(v.Int())
	case kind.IsNumeric():
		value = express.RealValue(v.Real())
	case kind == impl.KindString:
		value = express.StringValue(v.Text())
	case kind == impl.KindBinary:
		value = express.BinaryValue(express.Binary(v.Text()))
	case kind.IsLogical():
		value = express.LogicalValue(express.Logical(v.Truth()))
	case kind == impl.KindEnumeration:
		value = express.EnumerationValue(v.Text())
	case kind.IsAggregate() && depth < impl.MaxNesting:
		elements := make([]express.Value, v.Len())
		for i := range elements {
			elements[i] = dynamic(v.At(i), depth+1)
		}
		value = express.AggregateValue(elements...)
	default:
		return value
	}
	return value.WithType(v.Type().Name)
}
