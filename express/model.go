package express

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// An Instance is a pointer to an entity struct of a generated package, or an
// instance of a schema that was loaded at run time. Every generated AnyX
// interface is an Instance.
type Instance = impl.Instance

// A Model is a population of one schema: instances, each with a number, in the
// order added. An instance is in at most one model.
//
// A program changes a generated struct by assigning to its fields. Assigning to
// the whole struct destroys the instance: the model no longer yields it, and
// reports an error when it is validated or written.
type Model impl.Model

// NewModel returns an empty model.
func NewModel(schema *Schema) *Model { return (*Model)(impl.NewModel(schema.core())) }

func (m *Model) core() *impl.Model { return (*impl.Model)(m) }

// Schema returns the model's schema.
func (m *Model) Schema() *Schema { return (*Schema)(m.core().Schema()) }

// Len returns the number of instances. A complex instance counts once.
func (m *Model) Len() int { return m.core().Len() }

// Add adds instances and all that they refer to, and numbers them. Those that
// are in the model already keep their place. It fails, and adds nothing, if one
// is nil, is of another schema or is in another model; [Import] copies those.
//
// An instance that comes to be referred to later is added by the next
// [Model.Validate] or [Model.Freeze], or when the model is written.
func (m *Model) Add(instances ...Instance) error {
	m.Thaw()
	objects, err := m.objectsOf(instances)
	if err != nil {
		return err
	}
	return m.core().Add(objects...)
}

func (m *Model) objectsOf(instances []Instance) ([]*impl.Object, error) {
	objects := make([]*impl.Object, len(instances))
	for i, x := range instances {
		var err error
		if objects[i], err = m.core().Schema().ObjectOf(x); err != nil {
			return nil, err
		}
	}
	return objects, nil
}

// Remove takes an instance out, with all its parts, and reports whether it was
// in the model. References to it stay, and Validate reports them. Only
// [Model.Add] brings it back, under its old number. [Model.Delete] also takes out
// the references, and what only the instance used.
func (m *Model) Remove(x Instance) bool { return m.core().Remove(impl.Peek(x)) }

// Instance returns the instance with the given number, or nil. Of a complex
// instance it returns one part; [As] finds the others.
func (m *Model) Instance(id uint64) Instance {
	if o := m.core().Find(id); o != nil {
		return o.Instance(0)
	}
	return nil
}

// Freeze makes inverse attributes use an index, where otherwise each call scans
// the entity that refers. The caller promises to change no instance until it
// calls [Model.Thaw]. Add, Remove, New, Set and [Import] also end the freeze.
func (m *Model) Freeze() error { return m.core().Freeze() }

// Thaw ends a [Model.Freeze].
func (m *Model) Thaw() { m.core().Thaw() }

// All returns the instances of m that are a T, in the model's order. T is a
// pointer to an entity struct, an AnyX interface, a select, or [Instance]. A
// complex instance comes once, as the part that [As] gives.
//
// A pointer type stands for that entity alone. To have its subtypes too, ask for
// the interface: All[ifc.AnyIfcWall], not All[*ifc.IfcWall]. All panics if T is
// an entity's struct and not a pointer to it, since no instance is that.
//
// The loop's body may change the model. An instance that it removes is skipped,
// and one that it adds is not visited.
func All[T any](m *Model) iter.Seq[T] {
	refuseStruct[T]("All")
	return func(yield func(T) bool) {
		// Which part is a T depends on the shape alone.
		const untried, none = 0, -1
		var parts []int // by shape number: one more than the part's index
		for _, o := range m.core().Objects() {
			if o == nil || !m.core().Has(o) {
				continue
			}
			number := o.Shape().Number
			if number >= len(parts) {
				parts = append(parts, make([]int, number+1-len(parts))...)
			}
			if parts[number] == untried {
				parts[number] = none
				if i := partThatIs[T](o); i >= 0 {
					parts[number] = i + 1
				}
			}
			if parts[number] != none && !yield(o.Instance(parts[number]-1).(T)) {
				return
			}
		}
	}
}

// As returns x as a T, like a type assertion. If x is a part of a complex
// instance and is no T itself, As looks among the other parts. The argument may
// be any value of a select.
func As[T, From any](x From) (T, bool) {
	found, ok := any(x).(T)
	held, isInstance := any(x).(Instance)
	if ok || !isInstance {
		return found, ok
	}
	refuseStruct[T]("As")
	if o := impl.Peek(held); o != nil && o.Parts() > 1 {
		if i := partThatIs[T](o); i >= 0 {
			return o.Instance(i).(T), true
		}
	}
	return found, false
}

// UsedIn returns the instances that refer to x and are a T, each once and in the
// model's order. T is as for [All]. Unless the model is frozen, each call reads
// all of it to see whether a reference has changed; see [Model.Freeze].
func UsedIn[T any](x Instance) []T {
	refuseStruct[T]("UsedIn")
	o := impl.Peek(x)
	if o == nil || o.Model() == nil {
		return nil
	}
	users := o.Model().UsersOf(o)
	slices.SortFunc(users, func(a, b *impl.Object) int { return cmp.Compare(a.Position(), b.Position()) })
	var found []T
	for _, user := range slices.Compact(users) {
		if i := partThatIs[T](user); i >= 0 {
			found = append(found, user.Instance(i).(T))
		}
	}
	return found
}

// refuseStruct panics on a mistake that the compiler cannot catch, since T may be a select of any values.
func refuseStruct[T any](function string) {
	if _, isStruct := any((*T)(nil)).(Instance); isStruct {
		pointer := fmt.Sprintf("%T", (*T)(nil))
		panic(fmt.Sprintf("express: an instance is a pointer: write %s[%s], not %[1]s[%[3]s]", function, pointer, pointer[1:]))
	}
}

func partThatIs[T any](o *impl.Object) int {
	for i := range o.Parts() {
		if _, ok := o.Instance(i).(T); ok {
			return i
		}
	}
	return -1
}

// Join makes generated structs of different entities the parts of one complex
// instance. None may be in a model or in another complex instance yet. An
// attribute that several parts inherit needs a value in only one of them, and
// a later assignment to one reaches the others when the model is next
// validated, frozen or written.
//
// Whether the schema allows the combination is for [Model.Validate] to say.
func (s *Schema) Join(parts ...Instance) error {
	_, err := s.core().Join(parts...)
	return err
}

// Same reports whether a and b are one instance, or parts of one. It is the
// operator :=: of EXPRESS.
func Same(a, b Instance) bool {
	if o := impl.Peek(a); o != nil {
		return o == impl.Peek(b)
	}
	return a != nil && a == b
}

// ID returns the number of an instance, or 0 if it is in no model.
func ID(x Instance) uint64 {
	if o := impl.Peek(x); o != nil && o.Model() != nil {
		return o.ID()
	}
	return 0
}

// EntityNames returns the leaf entities of an instance, sorted and spelled as
// declared: one name, or several for a complex instance. It returns none for a
// record of an unknown entity, or for an instance of another schema.
func (s *Schema) EntityNames(x Instance) []string {
	o, err := s.core().ObjectOf(x)
	if err != nil {
		return nil
	}
	return entityNames(o.Shape().Leaves)
}
