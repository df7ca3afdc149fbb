package impl

import (
	"errors"
	"fmt"
	"slices"
	"unsafe"
)

// An Instance is a pointer to a generated entity struct, or a *Record.
type Instance interface {
	identity() *Identity
}

// Identity is the first field of every generated entity struct. It has no
// exported method, so that it takes no name away from an attribute.
type Identity struct {
	object Object
}

func (i *Identity) identity() *Identity { return i }

// A Record is an instance that has no generated struct: one of a schema loaded
// at run time, or one of no known entity.
type Record Identity

func (r *Record) identity() *Identity { return (*Identity)(r) }

// String returns the instance's number and entities.
func (r *Record) String() string { return r.object.String() + "=" + r.object.shape.String() }

// An Object is the head of an instance; its attributes follow it in memory.
// A complex instance of a generated schema has a struct for each leaf, and the
// Object of the first stands for the whole. All that this package returns do.
type Object struct {
	shape    *Shape
	model    *Model
	extra    *extra
	id       uint64
	position int32 // in model.objects, or removed
	line     uint32
}

const removed = -1

// extra is what few instances need. The structs of one instance share it.
type extra struct {
	parts   []*Object // always holds at least the whole
	agreed  []uint64  // fingerprints of Shape.shared when the parts last agreed
	misfits []misfit
	surplus []Surplus
	damaged bool
}

// A misfit is a value that its generated field cannot hold. It stands until
// the program changes that field.
type misfit struct {
	slot        *Slot
	value       Value
	fingerprint uint64 // of the field, when the value was kept
}

// A Surplus is what a record of an exchange file has besides its attributes.
// An entity that the schema lacks has all its parameters here. A known one is
// listed only if it came with the wrong number of parameters.
type Surplus struct {
	Keyword string
	Known   bool
	Partial bool    // a part of a record in the external mapping
	Given   int     // the parameters in the file
	Wanted  int     // the parameters in the schema
	Values  []Value // those past Wanted
}

// New allocates an instance that is in no model. The arena may be nil.
func (shape *Shape) New(arena *Arena) *Object {
	o := arena.newObject(shape.layouts[0])
	o.shape = shape
	if len(shape.layouts) > 1 {
		parts := make([]*Object, len(shape.layouts))
		parts[0] = o
		for i := 1; i < len(parts); i++ {
			parts[i] = arena.newObject(shape.layouts[i])
		}
		shape.unite(parts)
	}
	return o
}

// ObjectOf returns the instance that x is, or is a part of.
func (s *Schema) ObjectOf(x Instance) (*Object, error) {
	v, err := s.ValueOf(x)
	if err == nil && v.Object() == nil {
		err = errors.New("the instance is nil")
	}
	return v.Object(), err
}

// Peek is ObjectOf without a schema. It returns nil for nil, and for a struct
// that no model or method has seen, since that does not know its entity yet.
func Peek(x Instance) *Object {
	if wordsOf(x).data == nil {
		return nil
	}
	if o := &x.identity().object; o.shape != nil && !o.isCopy() {
		return o.whole()
	}
	return nil
}

// bind returns the whole of a struct of entity e. A struct made by a literal,
// or by copying one with parts or kept values, becomes a new instance.
func (o *Object) bind(e *Entity) *Object {
	if o.extra != nil {
		for _, part := range o.extra.parts {
			if part == o {
				return o.extra.parts[0]
			}
		}
	}
	*o = Object{shape: e.Shape()}
	return o
}

// isCopy reports whether o's head was copied from another struct by assignment.
func (o *Object) isCopy() bool {
	if o.extra != nil {
		for _, part := range o.extra.parts {
			if part == o {
				return false
			}
		}
		return true
	}
	return o.model != nil && o.position != removed && !o.model.Has(o)
}

func (o *Object) whole() *Object {
	if o.extra != nil {
		return o.extra.parts[0]
	}
	return o
}

func (o *Object) part(i int) *Object {
	if i == 0 {
		return o
	}
	return o.extra.parts[i]
}

func (o *Object) ensureExtra() *extra {
	if o.extra == nil {
		o.extra = &extra{parts: []*Object{o}}
	}
	return o.extra
}

// Shape returns the entities that the instance is of.
func (o *Object) Shape() *Shape { return o.shape }

// ID returns the instance's number, or 0 if it was never in a model.
func (o *Object) ID() uint64 { return o.id }

// Line returns the line of the exchange file where the instance starts, or 0.
func (o *Object) Line() int { return int(o.line) }

// SetSource records where a reader found an instance, before [Model.Adopt].
func (o *Object) SetSource(id uint64, line int) { o.id, o.line = id, uint32(line) }

// Model returns the model that holds the instance, or nil.
func (o *Object) Model() *Model {
	if o.model == nil || !o.model.Has(o) {
		return nil
	}
	return o.model
}

// WasAdded reports whether the instance is or was in a model, as one that an expression built is not.
func (o *Object) WasAdded() bool { return o.model != nil }

// IsIrregular reports whether the instance has several structs, or values that its fields cannot hold.
func (o *Object) IsIrregular() bool { return o.extra != nil }

// Position returns the instance's index in [Model.Objects].
func (o *Object) Position() int { return int(o.position) }

// Parts returns how many structs the instance has.
func (o *Object) Parts() int { return len(o.shape.layouts) }

// Instance returns one of the instance's structs, counted from 0.
func (o *Object) Instance(part int) Instance {
	if o.shape.boxed {
		return (*Record)(unsafe.Pointer(o))
	}
	held := o.shape.Leaves[part].Go
	(*interfaceWords)(unsafe.Pointer(&held)).data = unsafe.Pointer(o.part(part))
	return held.(Instance)
}

// Surplus returns what the instance's record had besides its attributes.
func (o *Object) Surplus() []Surplus {
	if o.extra == nil {
		return nil
	}
	if slices.ContainsFunc(o.extra.surplus, o.filledIn) {
		return slices.DeleteFunc(slices.Clone(o.extra.surplus), o.filledIn)
	}
	return o.extra.surplus
}

// SetSurplus replaces the surplus. The instance takes ownership of it.
func (o *Object) SetSurplus(surplus []Surplus) { o.ensureExtra().surplus = surplus }

func (o *Object) address(at *place) unsafe.Pointer {
	return unsafe.Add(unsafe.Pointer(o.part(at.part)), at.offset)
}

func (o *Object) load(at *place) Value { return at.typ.load(o.address(at), at.optional) }

// Get returns what is stored for one of the shape's Parameters, which may be
// of any kind. For one that is redeclared as derived, that is ? unless Set
// gave it a value. Package eval evaluates any slot.
func (o *Object) Get(slot *Slot) Value {
	if o.shape.boxed {
		return *(*Value)(unsafe.Add(unsafe.Pointer(o), slot.place.offset))
	}
	var v Value
	if slot.Kind == Explicit {
		v = o.load(&slot.place)
	}
	if o.extra != nil {
		for i := range o.extra.misfits {
			if kept := &o.extra.misfits[i]; kept.slot == slot && kept.fingerprint == fingerprint(v) {
				return kept.value
			}
		}
	}
	return v
}

// Set stores any value for one of the shape's Parameters, so that Get gives it
// back. Integers become reals, whole reals integers, and words items or truth
// values, where the type asks for that. Aggregates are copied; text is shared.
// The arena may be nil.
func (o *Object) Set(slot *Slot, v Value, arena *Arena) {
	if !o.shape.boxed {
		v = v.Clone() // v may be a view of the field that is about to be cleared
		o.forgetMisfit(slot)
		if slot.Kind == Explicit {
			slot.place.typ.zero(o.address(&slot.place), slot.place.optional)
			for i := range slot.copies {
				at := &slot.copies[i]
				at.typ.zero(o.address(at), at.optional)
			}
		}
	}
	o.Init(slot, v, arena)
}

// Init is Set for an attribute that has not been set before.
func (o *Object) Init(slot *Slot, v Value, arena *Arena) {
	if o.shape.boxed {
		*(*Value)(unsafe.Add(unsafe.Pointer(o), slot.place.offset)) = slot.Type.conform(v, arena)
		return
	}
	if slot.Kind != Explicit {
		if !v.IsUnset() {
			o.keep(slot, v, Value{})
		}
		return
	}
	if !slot.place.typ.store(o.address(&slot.place), slot.place.optional, v, arena) {
		o.keep(slot, v, o.load(&slot.place))
	}
	if len(slot.copies) > 0 {
		for i := range slot.copies {
			at := &slot.copies[i]
			at.typ.store(o.address(at), at.optional, v, arena)
		}
		o.noteAgreement(slot)
	}
}

func (o *Object) keep(slot *Slot, v, field Value) {
	extra := o.ensureExtra()
	extra.misfits = append(extra.misfits, misfit{slot, slot.Type.conform(v, nil), fingerprint(field)})
}

func (o *Object) forgetMisfit(slot *Slot) {
	if o.extra == nil {
		return
	}
	for i, kept := range o.extra.misfits {
		if kept.slot == slot {
			o.extra.misfits = append(o.extra.misfits[:i], o.extra.misfits[i+1:]...)
			return
		}
	}
}

// EachReference calls visit for every reference in the instance's explicit
// attributes, in order.
func (o *Object) EachReference(visit func(slot *Slot, target *Object)) {
	// A value of the wrong type may hold references where none belong.
	irregular := o.extra != nil || o.shape.boxed
	for i := range o.shape.Parameters {
		if slot := &o.shape.Parameters[i]; slot.Kind == Explicit && (irregular || slot.Type.refers) {
			eachReference(o.Get(slot), slot, visit, 0)
		}
	}
}

// MaxNesting is how deep aggregates may lie in one another. A program can
// exceed it, as by putting a slice inside itself; walks stop there.
const MaxNesting = 1000

func eachReference(v Value, slot *Slot, visit func(*Slot, *Object), depth int) {
	switch kind := v.Kind(); {
	case kind == KindEntity:
		visit(slot, (*Object)(v.ptr))
	case depth == MaxNesting:
	case kind == KindTyped:
		_, content := v.TypedParts()
		eachReference(content, slot, visit, depth+1)
	case kind.IsAggregate() && (v.num&layoutMask != layoutNative || v.typ.refers):
		for i := range v.Len() {
			eachReference(v.At(i), slot, visit, depth+1)
		}
	}
}

func (o *Object) describe() string { return fmt.Sprintf("%v (%v)", o, o.shape) }
