// Package ir is the checked form of a schema's rules. Every name in it is
// bound to a number and every operator to one operation of the runtime, so the
// two back ends, emit and interp, decide nothing about meaning.
package ir

import (
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/resolver"
)

// A Program is a schema's tables and the functions that they refer to.
type Program struct {
	Model *resolver.Model

	// Spec lacks its Go types and its functions. Predicates and Formulas give
	// the function for each such field, by the field's address.
	Spec       *eval.Spec
	Predicates map[*eval.Predicate]*Function
	Formulas   map[*eval.Formula]*Function

	// What each entry of Spec's tables came from. Entities and types that an
	// algorithm declares are here too, with their Parent set. They get no Go type.
	Entities   []*resolver.Entity
	Types      []*resolver.DefinedType // nil for an anonymous type
	Attributes []*resolver.Attribute

	TypeIDs      map[resolver.NamedType]impl.TypeID
	AttributeIDs map[*resolver.Attribute]impl.AttributeID

	// Functions holds all code, in a fixed order.
	Functions []*Function
}

// Purpose tells what a function was made from.
type Purpose uint8

// The purposes of functions.
const (
	Rule       Purpose = iota // an eval.Predicate
	Derivation                // an eval.Formula
	Bound                     // an eval.Formula
	Constant
	Algorithm // a function or a procedure
	Probe     // a copy of a function that package optimize makes
)

// A Function is a rule, a derivation, a bound, a constant or an algorithm.
type Function struct {
	Purpose Purpose
	// Path names it by the enclosing declarations, as spelled, such as an entity
	// and a rule's label. Two functions may have the same path.
	Path   []string
	Schema *resolver.Schema
	Doc    string // the author's remarks
	Source string // the EXPRESS text

	// BodyOf is the function that remembers what this one gives, and alone calls it.
	BodyOf *Function

	Params []*Variable
	Result Class
	Body   []Stmt
	// Later is work on Body that has been put off, or nil.
	Later func()
}

// Complete does the work that has been put off. Different functions may be completed side by side.
func (f *Function) Complete() {
	if f.Later != nil {
		f.Later()
		f.Later = nil
	}
}
