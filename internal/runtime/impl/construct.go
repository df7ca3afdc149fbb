package impl

import (
	"slices"
	"unsafe"
)

// The instances that expressions build are in no model, have every supertype
// from the start (with ? for what no constructor gave), and never change:
// assigning to an attribute makes a copy. So a rule cannot alter the data that
// it checks, and a function's result depends on its arguments alone.

func (c *Context) construct(shape *Shape) *Object {
	c.constructed++
	c.spend(1 + len(shape.Parameters)/elementsPerStep)
	return shape.New(&c.arena)
}

func (o *Object) cell(slot *Slot) *Value {
	return (*Value)(unsafe.Add(unsafe.Pointer(o), slot.place.offset))
}

// Construct is an entity constructor. It takes the entity's own explicit
// attributes or, as some published schemas have it, the inherited ones as well.
func (c *Context) Construct(entity TypeID, values ...Value) Value {
	shape := c.schema.types[entity].Entity.shapeIn(true)
	o := c.construct(shape)
	slots := shape.Parameters[max(0, len(shape.Parameters)-len(values)):]
	for i := range slots {
		*o.cell(&slots[i]) = c.coerce(values[i], slots[i].Type)
	}
	return Ref(o)
}

// Combine is x || y.
func (c *Context) Combine(x, y Value) Value {
	if x.typ != instanceType || y.typ != instanceType {
		return Value{}
	}
	key := [2]*Shape{c.shapeOfPart(x), c.shapeOfPart(y)}
	shape := c.combined[key]
	if shape == nil {
		if c.combined == nil {
			c.combined = map[[2]*Shape]*Shape{}
		}
		shape = c.schema.shapeOf(slices.Concat(key[0].Leaves, key[1].Leaves), true)
		c.combined[key] = shape
	}
	o := c.construct(shape)
	o.copyAttributes(x)
	o.copyAttributes(y)
	return Ref(o)
}

func (c *Context) shapeOfPart(x Value) *Shape {
	if x.num != 0 {
		return c.schema.types[x.num].Entity.shapeIn(true)
	}
	return x.Object().shape
}

// copyAttributes copies the values of an instance, or those of a partial value's own part.
func (o *Object) copyAttributes(from Value) {
	source := from.Object()
	for i := range source.shape.Parameters {
		slot := &source.shape.Parameters[i]
		if from.num != 0 && slot.Original.Entity.Type.ID != TypeID(from.num) {
			continue
		}
		if v := source.Get(slot); v.typ != nil {
			*o.cell(o.shape.Slot(slot.Original)) = v
		}
	}
}

// WithAttr returns x as it is after x.name := v.
func (c *Context) WithAttr(x Value, id AttributeID, v Value) Value {
	source := x.Object()
	if source == nil {
		return Value{}
	}
	shape := source.shape
	if !shape.boxed {
		shape = c.schema.shapeOf(shape.Leaves, true)
	}
	number := shape.slotOf[id]
	if number == 0 || shape.Slots[number-1].Kind != Explicit {
		fail("it assigns to %s, which is no explicit attribute of %v", c.schema.attributes[id].Key, shape)
	}
	o, slot := c.construct(shape), &shape.Slots[number-1]
	o.copyAttributes(Ref(source))
	*o.cell(slot) = c.coerce(v, slot.Type)
	return Ref(o)
}

// Materialize returns v in memory of its own, with the instances that an
// expression built turned into ones that a program can use and add to a model.
func Materialize(v Value) Value { return materialize(v, map[*Object]Value{}) }

func materialize(v Value, made map[*Object]Value) Value {
	if v.Kind().IsAggregate() {
		items := make([]Value, v.Len())
		for i := range items {
			items[i] = materialize(v.At(i), made)
		}
		return boxed(v.typ, items)
	}
	source := v.Object()
	if source == nil {
		return v
	}
	if !source.shape.boxed || !source.shape.schema.generated || source.model != nil {
		return Ref(source)
	}
	if known, found := made[source]; found {
		return known
	}
	o := source.shape.schema.shapeOf(source.shape.Leaves, false).New(nil)
	made[source] = Ref(o)
	for i := range o.shape.Parameters {
		if slot := &o.shape.Parameters[i]; slot.Kind == Explicit {
			o.Init(slot, materialize(source.Get(&source.shape.Parameters[i]), made), nil)
		}
	}
	return Ref(o)
}

// Get evaluates an attribute of x as the Go type that generated code gives the
// declaration id. It returns zero where that is ? or cannot be evaluated.
func Get[T any](s *Schema, x Instance, id AttributeID) T {
	var result T
	s.get(x, id, unsafe.Pointer(&result), unsafe.Sizeof(result))
	return result
}

func (s *Schema) get(x Instance, id AttributeID, result unsafe.Pointer, size uintptr) {
	o, err := s.ObjectOf(x)
	if err != nil {
		return
	}
	a := s.attributes[id]
	if size != a.Type.size(a.Optional) {
		panic("express: the type of " + a.Name + " does not match its tables; generate the package again")
	}
	if v, err := ContextOf(o).Read(o, o.shape.Slot(a)); err == nil {
		a.Type.store(result, a.Optional, Materialize(v), nil)
	}
}
