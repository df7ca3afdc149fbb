package exchange

import "github.com/expressc/expressc/internal/runtime/impl"

// Edition 3 lets a file give a name in place of a value: @PI, #ORIGIN or @12. The
// model holds what the name stands for, so that rules and programs see it, and
// the writers give the name back for as long as nothing has changed.

// A Parameter is one attribute of one instance.
type Parameter struct {
	Object *impl.Object
	Slot   *impl.Slot
}

// A Spelling is a parameter as the file had it, with its names.
type Spelling struct {
	Given impl.Value
	Meant Digest // of what the model got for it
}

// Symbols are the names of one file.
type Symbols struct {
	Spellings map[Parameter]Spelling
	// Made holds the instances that the reader made for constants.
	Made map[*impl.Object]Digest
}

// Valid returns the symbols that still stand for what the model holds. Once a
// program has touched or used the instance of a constant, none does, and all
// such instances are written like any other.
func (s Symbols) Valid(model *impl.Model) Symbols {
	valid := Symbols{Spellings: map[Parameter]Spelling{}, Made: s.Made}
	for at, spelling := range s.Spellings {
		if model.Has(at.Object) && DigestOf(at.Object.Get(at.Slot)) == spelling.Meant {
			valid.Spellings[at] = spelling
		}
	}
	if len(s.Made) == 0 {
		return valid
	}
	intact := true
	for o, digest := range s.Made {
		intact = intact && model.Has(o) && DigestOfInstance(o) == digest
	}
	for _, o := range model.Objects() {
		if !s.IsMade(o) {
			o.EachTarget(func(slot *impl.Slot, target *impl.Object) {
				_, spelled := valid.Spellings[Parameter{o, slot}]
				intact = intact && (spelled || !s.IsMade(target))
			})
		}
	}
	if !intact {
		return Symbols{}
	}
	return valid
}

// IsMade reports whether o stands for a constant, and so has no record.
func (s Symbols) IsMade(o *impl.Object) bool {
	_, made := s.Made[o]
	return made
}

// Get returns what to write for a parameter.
func (s Symbols) Get(o *impl.Object, slot *impl.Slot) impl.Value {
	if len(s.Spellings) > 0 {
		if spelling, spelled := s.Spellings[Parameter{o, slot}]; spelled {
			return spelling.Given
		}
	}
	return o.Current(slot)
}
