package impl

import (
	"slices"
	"strings"
	"unsafe"
)

// Attr is x.name, where id is any attribute of that name; the one that x has wins.
func (c *Context) Attr(x Value, id AttributeID) Value {
	if x.typ != instanceType {
		return Value{}
	}
	o := (*Object)(x.ptr)
	number := o.shape.slotOf[id]
	if number == 0 {
		return Value{}
	}
	slot := &o.shape.Slots[number-1]
	v := c.read(o, slot)
	if c.trace != nil {
		c.trace.note(o, slot, v, c.depth)
	}
	return v
}

// Part is x\entity.name.
func (c *Context) Part(x Value, entity TypeID, id AttributeID) Value {
	if x.typ != instanceType || !(*Object)(x.ptr).shape.membership.set.has(entity) {
		return Value{}
	}
	return c.Attr(x, id)
}

// Group is x\entity.
//
//go:noinline
func (*Context) Group(x Value, entity TypeID) Value {
	if x.typ != instanceType || !(*Object)(x.ptr).shape.membership.set.has(entity) {
		return Value{}
	}
	return Value{typ: instanceType, ptr: x.ptr, num: uint64(entity)}
}

func (c *Context) read(o *Object, slot *Slot) Value {
	var v Value
	switch {
	case slot.Kind == Derived:
		c.descend()
		v = c.coerce(slot.Current.Derive(c, Value{typ: instanceType, ptr: unsafe.Pointer(o)}), slot.Type)
		c.depth--
	case slot.Kind == Inverse:
		v = c.inverse(o, slot)
	case o.extra != nil && c.index == nil:
		v = o.current(slot)
	default:
		v = o.Get(slot)
	}
	if v.Kind().IsRaw() {
		return Value{}
	}
	if slot.computedBounds {
		c.descend()
		v = c.withComputedBounds(v, slot.Type, Ref(o))
		c.depth--
	}
	return v
}

func (c *Context) inverse(o *Object, slot *Slot) Value {
	users := c.Users(o, slot.Current)
	if slot.Type.Kind.IsAggregate() {
		return objectView(slot.Type, users)
	}
	if len(users) != 1 {
		return Value{}
	}
	return Ref(users[0])
}

// usersOf returns the instances of source that refer to o through role.
func (c *Context) usersOf(o *Object, role *Attribute, source *Type, distinct bool) []*Object {
	var users []*Object
	if c.index != nil {
		users = c.index.usersAs(o, role.ID)
	} else if c.model != nil {
		users, _ = c.model.scanUses(o, role)
	}
	if source == role.Entity.Type && (!distinct || len(users) < 2) {
		return users
	}
	unwanted := func(i int) bool { return !users[i].shape.Is(source) || distinct && i > 0 && users[i] == users[i-1] }
	for first := range users {
		if unwanted(first) {
			kept := slices.Clone(users[:first])
			for i := first + 1; i < len(users); i++ {
				if !unwanted(i) {
					kept = append(kept, users[i])
				}
			}
			return kept
		}
	}
	return users
}

func (c *Context) allUses(o *Object) ([]*Object, []AttributeID) {
	switch {
	case c.index != nil:
		return c.index.uses(o)
	case c.model != nil:
		return c.model.scanUses(o, nil)
	}
	return nil, nil
}

// UsedAs is USEDIN(x, 'SCHEMA.ENTITY.ATTRIBUTE') with the role bound.
func (c *Context) UsedAs(x Value, entity TypeID, role AttributeID) Value {
	if x.typ != instanceType {
		return c.Unused(x)
	}
	return objectView(bagType, c.usersOf((*Object)(x.ptr), c.schema.attributes[role], c.schema.types[entity], false))
}

// UsedAnywhere is USEDIN with the empty role.
func (c *Context) UsedAnywhere(x Value) Value {
	if x.typ != instanceType {
		return c.Unused(x)
	}
	users, _ := c.allUses((*Object)(x.ptr))
	return objectView(bagType, users)
}

// Unused is USEDIN with a role that names nothing.
func (*Context) Unused(x Value) Value {
	if x.typ == nil {
		return x
	}
	return Value{typ: bagType}
}

// UsedIn is USEDIN with a role that is computed.
func (c *Context) UsedIn(x, role Value) Value {
	if role.Kind() != KindString {
		return Value{}
	}
	name := strings.ToUpper(role.Text())
	if name == "" {
		return c.UsedAnywhere(x)
	}
	if dot := strings.LastIndexByte(name, '.'); dot >= 0 {
		if t := c.schema.qualifiedType(name[:dot]); t != nil && t.Entity != nil {
			if a := t.Entity.attributeNamed(strings.ToLower(name[dot+1:])); a != nil {
				return c.UsedAs(x, t.ID, a.Original.ID)
			}
		}
	}
	return c.Unused(x)
}

// attributeNamed prefers the entity's own attribute, then the first in the order of an exchange file.
func (e *Entity) attributeNamed(key string) *Attribute {
	for _, each := range slices.Concat([]*Entity{e}, e.Lineage()) {
		for _, a := range each.Attributes {
			if a.Key == key {
				return a
			}
		}
	}
	return nil
}

// RolesOf is ROLESOF.
func (c *Context) RolesOf(x Value) Value {
	if x.typ == nil {
		return x
	}
	var names []Value
	if o := x.Object(); o != nil {
		_, roles := c.allUses(o)
		c.spendOnElements(len(roles))
		for i, role := range roles {
			if i > 0 && role == roles[i-1] {
				continue
			}
			a := c.schema.attributes[role]
			for _, entity := range a.Entity.Type.qualifiedNames() {
				names = append(names, text(typeNameType, entity+"."+strings.ToUpper(a.Name)))
			}
		}
	}
	return boxed(setType, names)
}

// Population is the set that an entity's name stands for in a global rule.
func (c *Context) Population(entity TypeID) Value {
	if c.model == nil {
		return Value{typ: setType}
	}
	return objectView(setType, c.model.Extent(c.schema.types[entity]))
}
