package rt

import "github.com/expressc/expressc/internal/runtime/eval"

// A Context evaluates rules for one goroutine. Each of its methods is an
// operation of EXPRESS. A generated function takes a Context as c, and has the
// EXPRESS that it was made from in its comment. For example,
//
//	SIZEOF(QUERY(p <* parts | p.mass > limit)) = 0
//
// becomes
//
//	c.None(c.Attr(self, attrAssemblyParts), func(p rt.Value) bool {
//		return c.Greater(c.Attr(p, attrPartMass), c.Attr(self, attrAssemblyLimit)) == rt.True
//	}) != rt.False
//
// since only FALSE breaks a rule. Operands are of type [Value]. Constants that
// start with entity, type, anonymous and attr name the schema's types and
// attributes. An operation on ? or on a value of the wrong type gives ? or
// [Unknown]. One that cannot be carried out ends the rule with a finding.
//
// # Instances and types
//
//	Attr(x, a)                 x.a
//	Part(x, e, a)              x\e.a
//	Group(x, e)                x\e
//	Population(e)              all instances of e
//	UsedAs(x, e, a)            USEDIN(x, 'SCHEMA.E.A')
//	UsedAnywhere(x)            USEDIN(x, '')
//	UsedIn(x, role)            USEDIN with a role that is computed
//	Unused(x)                  USEDIN with a role that names nothing
//	RolesOf(x), TypeOf(x)      ROLESOF, TYPEOF
//	Is(x, t)                   'T' IN TYPEOF(x), as a bool
//	IsAny(x, t...)             x is of at least one of the types, as a bool
//	IsOneOf(x, t...)           x is of exactly one of the types, as a bool
//	CountTypes(x, t...)        how many of the types x is of
//	IsNamed(name, x)           Is with a name that is computed
//	CountNamed(names, x)       CountTypes with names that are computed
//	Construct(e, values...)    e(values...)
//	Combine(x, y)              x || y
//	WithAttr(x, a, v)          x as it is after x.a := v
//	Coerce(v, t)               v as it is after an assignment to a variable of type t
//	CoerceWithin(v, t, b...)   the same for a type whose bounds b are computed
//	Item(t, name)              an item of the enumeration t
//
// # Aggregates and strings
//
//	List(x...)                 [x, ...]
//	Repeat(x, n)               x : n, inside a List
//	Empty(t)                   [] of type t
//	Blank(v, t, b...)          v, or an aggregate of type t with no values if v is ?
//	AsSet(users, t)            a USEDIN without repeats
//	Extend(x, y, t)            Coerce(Add(x, y), t)
//	Index(x, i), Slice(x, i, j)   x[i], x[i:j]
//	WithElement(x, i, v)       x as it is after x[i] := v
//	WithSlice(x, i, j, v)      x as it is after x[i:j] := v
//	Own(x), SetElement(x, i, v)   a private copy of x, and WithElement in place on that
//	Insert(x, v, i), Remove(x, i) x as it is after INSERT or REMOVE
//	Query(x, keep)             QUERY
//	OfType(x, t...)            a QUERY for the elements of any of the types
//	Any(x, keep)               SIZEOF(QUERY(...)) > 0
//	None(x, keep)              SIZEOF(QUERY(...)) = 0
//	Count(x, limit, keep)      SIZEOF(QUERY(...)), up to StopAt(n) or with NoLimit
//
// SizeOf, LoIndex, HiIndex, LoBound, HiBound, Length and Format are the built-in
// functions of those names, and Number is VALUE.
//
// # Comparisons and logic
//
// These give a [Logical], which code compares with [True] or [False].
//
//	Equal, Same                =, :=:
//	EqualText, EqualItem       = with a string, and with an item of an enumeration
//	InTexts(x, s...)           x IN ['s', ...]
//	Less, AtMost               <, <=
//	Greater, AtLeast           >, >=
//	Between(a, x, b, ends)     {a <= x <= b}, where ends is Closed, Open, OpenBelow or OpenAbove
//	In, Like                   IN, LIKE
//	ValueIn, ValueUnique, Odd  VALUE_IN, VALUE_UNIQUE, ODD
//	Not, And, Or, Xor          And and Or evaluate their second operand only if it matters
//	Truth(v), Certain(b)       a Value, or a bool, as a Logical
//
// Logical(l) turns one back into a Value. Exists is EXISTS, as a bool. Default is
// NVL, and OrElse is NVL with a substitute that is evaluated only if it is needed.
//
// # Arithmetic
//
// Add, Subtract and Multiply are +, - and *, also of aggregates. Divide, Div, Mod,
// Power and Negate are /, DIV, MOD, ** and the sign. Abs, Acos, Asin, Atan, Cos,
// Exp, Log, Log2, Log10, Sin, Sqrt and Tan are the built-in functions.
//
// # Integers
//
// These give an [Integer], which code compares by Go's operators or by its methods
// Equal, Less, AtMost, Greater and AtLeast. Plus and Minus are + and -, and the method
// Value turns it into a Value.
//
//	Size, Lo, Hi               SIZEOF, LOINDEX, HIINDEX
//	Tally, TallyTypes          Count, CountTypes
//	Floor(x)                   the last integer of a loop up to x
//
// At(x, i) is x[i] for such an index, and Turn(i, last) starts a turn of a loop over them.
//
// # Control
//
//	Counter(from, to, by), Next   the variable of any other REPEAT statement
//	Step()                     spends a step of the rule's budget
//	Recurse(body), Descend()   count a level of a function that can call itself
//	Constant(id, body)         evaluates a CONSTANT once
//	Cell, Load, Store          a variable that a nested algorithm assigns to
//	Fail(reason)               ends the rule where the schema asks for what has no meaning
//
// # Shortcuts
//
// These change no result, and a reader may look through them. An id is a constant
// at the top of the function, under which the Context keeps what it has learnt.
//
//	Remember(id, a, f)         f(c, a), which is not run again for the same a if it was costly
//	RememberPair               the same for two arguments
//	RememberByValue            the same for any two arguments with equal values; it gives a copy
//	RememberVisit, Visited     the same with a set of visited instances, and IN for that set
//	Pending(), Once(cell, f)   f(), evaluated once for a whole loop
//	ByType(id, x, test)        test(), evaluated once for all instances of the same entities
//	Reach(x, avoided, next)    all that next leads to from x, or ? if the body must run
//	Gather(id, x, next, own)   the union of own over x and all that, or ? likewise
//	RunsOut(id, v, x, turn)    whether a loop from the variables v ends without meeting x
//	Spot(y)                    in that turn: y :=: x
//
// The next stand for the aggregate of a query, less elements that it cannot keep.
//
//	OnlyUsed(e, a...)          the instances of e that some attribute a refers to
//	Shared(id, x)              x, where the query has the same result for all who ask
//	Narrow(id, x, probe)       the elements that the probe finds in a hash index
//	Seek, SeekCommon           in a probe: a comparison with a key of the element
//	Abandon()                  in a probe: gives up, so that all elements are tried
//	MemoProbe                  Remember for a function that a probe calls
//	Sorted(id, x, could, must) the elements of the groups for which could holds
//	Extreme(id, which, key)    in could and must: the Least or Greatest key of a group
//	Numeric(x)                 x if it is a number, and otherwise ?
//
// Memo and MemoVisit are what packages of version 1 call in place of Remember.
type Context = eval.Context

// NoLimit makes Count count every element.
const NoLimit = eval.NoLimit

// StopAt is the number at which Count stops, since a greater number would not change the verdict.
type StopAt = int

// Which ends of an interval Between leaves out.
const (
	Closed    = iota // {a <= x <= b}
	OpenBelow        // {a < x <= b}
	OpenAbove        // {a <= x < b}
	Open             // {a < x < b}
)

// How a Seek compares the key of an element with what is sought.
const (
	SeekSame     = 0                 // key :=: sought
	SeekInKey    = eval.SeekInKey    // sought IN key
	SeekElements = eval.SeekElements // key IN sought
	SeekByValue  = eval.SeekByValue  // key = sought
)

// Which value of a key an Extreme gives for a group of elements.
const (
	Least         = eval.Least         // of those that have the key
	Greatest      = eval.Greatest      // likewise
	LeastOfAll    = eval.LeastOfAll    // ? unless all have it
	GreatestOfAll = eval.GreatestOfAll // likewise
)
