package impl

// Kind is the basic nature of a type or a value.
type Kind uint8

// The kinds of EXPRESS, then those that only an exchange file can produce.
// Generated code names the kinds, so their numbers are free to change.
const (
	KindUnset Kind = iota // the indeterminate value, ?
	KindInteger
	KindReal
	KindNumber
	KindString
	KindBinary
	KindBoolean
	KindLogical
	KindArray
	KindList
	KindBag
	KindSet
	KindAggregate // an aggregate that has not been given one of the four kinds
	KindGeneric   // types only
	KindSelect    // types only: a value has the kind of the member that it is
	KindEnumeration
	KindEntity

	KindWord     // .NAME. that is no item of the expected type
	KindDangling // #N that names no instance
	KindTyped    // NAME(value) that names no defined type, or one that the value does not fit
	KindStar     // *
	KindVerbatim // any other parameter, as text

	KindInternal // repetitions and cells, which never leave an evaluation
)

var kindNames = [...]string{
	KindUnset: "?", KindInteger: "INTEGER", KindReal: "REAL", KindNumber: "NUMBER", KindString: "STRING",
	KindBinary: "BINARY", KindBoolean: "BOOLEAN", KindLogical: "LOGICAL", KindArray: "ARRAY", KindList: "LIST",
	KindBag: "BAG", KindSet: "SET", KindAggregate: "AGGREGATE", KindGeneric: "GENERIC", KindSelect: "SELECT",
	KindEnumeration: "ENUMERATION", KindEntity: "ENTITY", KindWord: "enumeration item",
	KindDangling: "dangling reference", KindTyped: "typed parameter", KindStar: "*", KindVerbatim: "parameter",
	KindInternal: "internal value",
}

func (k Kind) String() string { return kindNames[k] }

// IsNumeric reports whether k is INTEGER, REAL or NUMBER.
func (k Kind) IsNumeric() bool { return k-KindInteger <= KindNumber-KindInteger }

// IsLogical reports whether k is BOOLEAN or LOGICAL.
func (k Kind) IsLogical() bool { return k == KindBoolean || k == KindLogical }

// IsAggregate reports whether values of kind k have elements.
func (k Kind) IsAggregate() bool { return k-KindArray <= KindAggregate-KindArray }

// IsRaw reports whether k is a kind that only an exchange file can produce.
func (k Kind) IsRaw() bool { return k >= KindWord }

// IsUnordered reports whether k is BAG or SET.
func (k Kind) IsUnordered() bool { return k == KindBag || k == KindSet }

// Logical is a truth value of EXPRESS. The zero value is "not set", and the
// others are in the order that the standard compares them.
type Logical uint8

// The three truth values. Generated fields store these numbers.
const (
	False Logical = iota + 1
	Unknown
	True
)

// Certain converts a two-valued result.
func Certain(holds bool) Logical {
	if holds {
		return True
	}
	return False
}

// Not negates l.
func (l Logical) Not() Logical { return False + True - l }

func (l Logical) String() string { return [...]string{"?", "FALSE", "UNKNOWN", "TRUE"}[l&3] }
