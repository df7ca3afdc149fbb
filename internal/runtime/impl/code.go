package impl

import "unsafe"

// A schema's tables hold code: rules, derivations and bounds. That code takes
// the evaluator, which lies above this package. So the tables are generic in
// the evaluator's type C, linking forgets C, and the evaluator names it again.
// All instantiations have one layout, since C occurs only behind a pointer.

// Opaque stands for the evaluator in a linked schema.
type Opaque struct{}

// What a linked schema holds.
type (
	// LinkedPredicate is a rule's code, which [PredicateFor] makes callable.
	LinkedPredicate = Predicate[Opaque]
	// LinkedRule is a rule of a WHERE clause.
	LinkedRule = RuleSpec[Opaque]
	// LinkedBound limits a size or a width.
	LinkedBound = Bound[Opaque]
)

// NewSchema returns the schema that spec states. It takes ownership of spec.
func NewSchema[C any](spec *Spec[C]) *Schema {
	return &Schema{spec: (*Spec[Opaque])(unsafe.Pointer(spec))}
}

// Link returns a rule as a linked schema would hold it.
func Link[C any](rule Predicate[C]) LinkedPredicate {
	return *(*LinkedPredicate)(unsafe.Pointer(&rule))
}

// PredicateFor undoes linking. C must be the type that the rule was made for.
func PredicateFor[C any](rule LinkedPredicate) Predicate[C] {
	return *(*Predicate[C])(unsafe.Pointer(&rule))
}

// FormulaFor undoes linking. C must be the type that the formula was made for.
func FormulaFor[C any](formula Formula[Opaque]) Formula[C] {
	return *(*Formula[C])(unsafe.Pointer(&formula))
}
