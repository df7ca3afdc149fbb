// Package refpath is what generated packages call to run a module's mapping:
// reference paths and a model go in, typed instances and values come out.
// Programs do not use it, and like package rt it only grows.
package refpath

import "github.com/expressc/expressc/internal/runtime/refpath"

// A Step is one operation on the value that a path has come to. Names are in lower case.
type Step struct{ step refpath.Step }

// A Path is steps in order.
type Path []Step

// An Entity is the mapping of an ARM entity.
type Entity struct {
	// Paths lead somewhere from the instances that are its objects.
	Paths []Path
	// Extension marks an entity of another module, whose objects must also have
	// a value for one of Attributes.
	Extension bool
	// Attributes holds the variants of each mapped attribute.
	Attributes [][]Variant
}

// A Variant is a path from an object to values of an attribute.
type Variant struct {
	// Target is the ARM type of the values, or "".
	Target string
	Path   Path
}

// Any stands for every position in an aggregate.
const Any = refpath.AnyPosition

// Is keeps an instance of the entity.
func Is(entity string) Step { return Step{refpath.Step{Op: refpath.Is, Name: entity}} }

// Typed keeps a value of the defined type.
func Typed(name string) Step { return Step{refpath.Step{Op: refpath.Typed, Name: name}} }

// Follow goes to the value of an attribute, or to its elements at the positions.
func Follow(entity, attribute string, positions ...int) Step {
	return Step{refpath.Step{Op: refpath.Follow, Name: entity, Attribute: attribute, Positions: positions}}
}

// Back goes to the instances from which [Follow] leads to this one.
func Back(entity, attribute string, positions ...int) Step {
	return Step{refpath.Step{Op: refpath.Back, Name: entity, Attribute: attribute, Positions: positions}}
}

// Members goes from an aggregate to its elements at the positions.
func Members(positions ...int) Step {
	return Step{refpath.Step{Op: refpath.Members, Positions: positions}}
}

// Text keeps a string that equals text.
func Text(text string) Step { return Step{refpath.Step{Op: refpath.Text, Name: text}} }

// Item keeps the enumeration item or truth value of that name.
func Item(name string) Step { return Step{refpath.Step{Op: refpath.Item, Name: name}} }

// Number keeps a number that equals x.
func Number(x float64) Step { return Step{refpath.Step{Op: refpath.Number, Number: x}} }

// Where keeps a value from which the steps lead somewhere.
func Where(steps ...Step) Step { return nest(refpath.Where, steps) }

// Not keeps a value from which the steps lead nowhere.
func Not(steps ...Step) Step { return nest(refpath.Not, steps) }

// Repeat takes the steps one or more times.
func Repeat(steps ...Step) Step { return nest(refpath.Repeat, steps) }

// Either goes along each of the paths.
func Either(paths ...Path) Step { return nest(refpath.Either, paths...) }

// Each goes along each of the paths, provided that all of them lead somewhere.
func Each(paths ...Path) Step { return nest(refpath.Each, paths...) }

func nest(op refpath.Op, paths ...Path) Step {
	step := refpath.Step{Op: op}
	for _, path := range paths {
		step.Paths = append(step.Paths, path.plain())
	}
	return Step{step}
}

func (p Path) plain() refpath.Path {
	path := make(refpath.Path, len(p))
	for i, step := range p {
		path[i] = step.step
	}
	return path
}

func (e Entity) plain() refpath.Entity {
	entity := refpath.Entity{Extension: e.Extension}
	for _, path := range e.Paths {
		entity.Variants = append(entity.Variants, refpath.Variant{Path: path.plain()})
	}
	for _, variants := range e.Attributes {
		var attribute refpath.Attribute
		for _, variant := range variants {
			attribute.Variants = append(attribute.Variants, refpath.Variant{Target: variant.Target, Path: variant.Path.plain()})
		}
		entity.Attributes = append(entity.Attributes, attribute)
	}
	return entity
}
