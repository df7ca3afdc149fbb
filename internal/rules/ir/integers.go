package ir

// What gives or takes ClassInteger. Package optimize brings these in last.
var (
	OpSize       = integer("Size")
	OpLo         = integer("Lo")
	OpHi         = integer("Hi")
	OpTally      = integer("Tally")
	OpTallyTypes = integer("TallyTypes")
	OpFloor      = integer("Floor")
	OpAt         = value("At")
	OpValue      = &Op{"Value", ClassValue, OnOperand}
	OpPlus       = &Op{"Plus", ClassInteger, OnOperand}
	OpMinus      = &Op{"Minus", ClassInteger, OnOperand}
)

// A Relation tells whether a comparison holds if its left side is below, at or above its right.
type Relation [3]bool

// IntegerComparisons give UNKNOWN where a side is ?.
var IntegerComparisons = map[Relation]*Op{
	{false, true, false}: {"Equal", ClassLogical, OnOperand},
	{true, false, false}: {"Less", ClassLogical, OnOperand}, {true, true, false}: {"AtMost", ClassLogical, OnOperand},
	{false, false, true}: {"Greater", ClassLogical, OnOperand}, {false, true, true}: {"AtLeast", ClassLogical, OnOperand},
}

// GoComparisons take ? for the least of all integers.
var GoComparisons = map[Relation]*Op{
	{false, true, false}: {"==", ClassBool, Infix}, {true, false, true}: {"!=", ClassBool, Infix},
	{true, false, false}: {"<", ClassBool, Infix}, {true, true, false}: {"<=", ClassBool, Infix},
	{false, false, true}: {">", ClassBool, Infix}, {false, true, true}: {">=", ClassBool, Infix},
}

// Opposite returns the relation that holds where r does not.
func (r Relation) Opposite() Relation { return Relation{!r[0], !r[1], !r[2]} }

// Mirrored returns r for the sides the other way round.
func (r Relation) Mirrored() Relation { return Relation{r[2], r[1], r[0]} }

// RelationOf returns the relation of one of IntegerComparisons or GoComparisons.
func RelationOf(op *Op) Relation {
	for relation, each := range GoComparisons {
		if op == each || op == IntegerComparisons[relation] {
			return relation
		}
	}
	return Relation{}
}
