package rt_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/expressc/expressc/express/rt"
	"github.com/expressc/expressc/internal/runtime/eval"
)

// operations are the methods that generated packages of version 1 call. None may change or go.
type operations interface {
	Step()
	Abandon() rt.Value
	Pending() rt.Value
	Next(*eval.Counter) bool
	List(...rt.Value) rt.Value
	Certain(bool) rt.Logical
	Recurse(func() rt.Value) rt.Value
	Constant(int, func() rt.Value) rt.Value
	Seek(int, int, rt.Value, func(rt.Value) rt.Value) rt.Logical
	Narrow(int, rt.Value, func() bool) rt.Value
	SeekCommon(int, rt.Value, func(rt.Value) rt.Value) rt.Value
	Memo(int, rt.Value, rt.Value, func() rt.Value) rt.Value
	MemoProbe(int, rt.Value, rt.Value, func() rt.Value) rt.Value
	MemoVisit(int, rt.Value, rt.Value, rt.Value, func() rt.Value) rt.Value
	Not(rt.Logical) rt.Logical
	Logical(rt.Logical) rt.Value
	And(rt.Logical, func() rt.Logical) rt.Logical
	Or(rt.Logical, func() rt.Logical) rt.Logical
	Xor(rt.Logical, rt.Logical) rt.Logical
	Population(rt.TypeID) rt.Value
	Construct(rt.TypeID, ...rt.Value) rt.Value
	Item(rt.TypeID, string) rt.Value
	Exists(rt.Value) bool
	Odd(rt.Value) rt.Logical
	Truth(rt.Value) rt.Logical
	ValueUnique(rt.Value) rt.Logical
	Abs(rt.Value) rt.Value
	Acos(rt.Value) rt.Value
	Asin(rt.Value) rt.Value
	Cell(rt.Value) rt.Value
	Cos(rt.Value) rt.Value
	Exp(rt.Value) rt.Value
	HiBound(rt.Value) rt.Value
	HiIndex(rt.Value) rt.Value
	Length(rt.Value) rt.Value
	LoBound(rt.Value) rt.Value
	LoIndex(rt.Value) rt.Value
	Load(rt.Value) rt.Value
	Log(rt.Value) rt.Value
	Log10(rt.Value) rt.Value
	Log2(rt.Value) rt.Value
	Negate(rt.Value) rt.Value
	Own(rt.Value) rt.Value
	Number(rt.Value) rt.Value
	RolesOf(rt.Value) rt.Value
	Sin(rt.Value) rt.Value
	SizeOf(rt.Value) rt.Value
	Sqrt(rt.Value) rt.Value
	Tan(rt.Value) rt.Value
	TypeOf(rt.Value) rt.Value
	Unused(rt.Value) rt.Value
	UsedAnywhere(rt.Value) rt.Value
	CountTypes(rt.Value, ...rt.TypeID) rt.Value
	OrElse(rt.Value, func() rt.Value) rt.Value
	Once(rt.Value, func() rt.Value) rt.Value
	Query(rt.Value, func(rt.Value) bool) rt.Value
	Count(rt.Value, int, func(rt.Value) bool) rt.Value
	Attr(rt.Value, rt.AttributeID) rt.Value
	WithAttr(rt.Value, rt.AttributeID, rt.Value) rt.Value
	Is(rt.Value, rt.TypeID) bool
	Coerce(rt.Value, rt.TypeID) rt.Value
	Group(rt.Value, rt.TypeID) rt.Value
	Blank(rt.Value, rt.TypeID, ...rt.Value) rt.Value
	CoerceWithin(rt.Value, rt.TypeID, ...rt.Value) rt.Value
	Part(rt.Value, rt.TypeID, rt.AttributeID) rt.Value
	UsedAs(rt.Value, rt.TypeID, rt.AttributeID) rt.Value
	AtLeast(rt.Value, rt.Value) rt.Logical
	AtMost(rt.Value, rt.Value) rt.Logical
	Equal(rt.Value, rt.Value) rt.Logical
	Greater(rt.Value, rt.Value) rt.Logical
	In(rt.Value, rt.Value) rt.Logical
	IsNamed(rt.Value, rt.Value) rt.Logical
	Less(rt.Value, rt.Value) rt.Logical
	Like(rt.Value, rt.Value) rt.Logical
	Same(rt.Value, rt.Value) rt.Logical
	ValueIn(rt.Value, rt.Value) rt.Logical
	Visited(rt.Value, rt.Value) rt.Logical
	Add(rt.Value, rt.Value) rt.Value
	Atan(rt.Value, rt.Value) rt.Value
	Combine(rt.Value, rt.Value) rt.Value
	Default(rt.Value, rt.Value) rt.Value
	Div(rt.Value, rt.Value) rt.Value
	Divide(rt.Value, rt.Value) rt.Value
	CountNamed(rt.Value, rt.Value) rt.Value
	Format(rt.Value, rt.Value) rt.Value
	Index(rt.Value, rt.Value) rt.Value
	Mod(rt.Value, rt.Value) rt.Value
	Multiply(rt.Value, rt.Value) rt.Value
	Power(rt.Value, rt.Value) rt.Value
	Remove(rt.Value, rt.Value) rt.Value
	Repeat(rt.Value, rt.Value) rt.Value
	Store(rt.Value, rt.Value) rt.Value
	Subtract(rt.Value, rt.Value) rt.Value
	UsedIn(rt.Value, rt.Value) rt.Value
	Counter(rt.Value, rt.Value, rt.Value) eval.Counter
	Insert(rt.Value, rt.Value, rt.Value) rt.Value
	SetElement(rt.Value, rt.Value, rt.Value) rt.Value
	Extend(rt.Value, rt.Value, rt.TypeID) rt.Value
	Slice(rt.Value, rt.Value, rt.Value) rt.Value
	WithElement(rt.Value, rt.Value, rt.Value) rt.Value
	Between(rt.Value, rt.Value, rt.Value, int) rt.Logical
	WithSlice(rt.Value, rt.Value, rt.Value, rt.Value) rt.Value
	Fail(string) rt.Value
}

// laterOperations are those that version 2 adds.
type laterOperations interface {
	Descend()
	RunsOut(int, rt.Value, rt.Value, func(rt.Value) rt.Value) bool
	Spot(rt.Value) rt.Logical
	EqualItem(rt.Value, string) rt.Logical
	InTexts(rt.Value, ...string) rt.Logical
	OfType(rt.Value, ...rt.TypeID) rt.Value
	Size(rt.Value) rt.Integer
	Lo(rt.Value) rt.Integer
	Hi(rt.Value) rt.Integer
	Floor(rt.Value) rt.Integer
	Tally(rt.Value, int, func(rt.Value) bool) rt.Integer
	TallyTypes(rt.Value, ...rt.TypeID) rt.Integer
	At(rt.Value, rt.Integer) rt.Value
	Turn(rt.Integer, rt.Integer) bool
	EqualText(rt.Value, string) rt.Logical
	Any(rt.Value, func(rt.Value) bool) rt.Logical
	None(rt.Value, func(rt.Value) bool) rt.Logical
	IsAny(rt.Value, ...rt.TypeID) bool
	IsOneOf(rt.Value, ...rt.TypeID) bool
	ByType(int, rt.Value, func() bool) bool
	Empty(rt.TypeID) rt.Value
	AsSet(rt.Value, rt.TypeID) rt.Value
	OnlyUsed(rt.TypeID, ...rt.AttributeID) rt.Value
	Shared(int, rt.Value) rt.Value
	Sorted(int, rt.Value, func() bool, func() bool) rt.Value
	Extreme(int, int, func(rt.Value) rt.Value) rt.Value
	Numeric(rt.Value) rt.Value
	Reach(rt.Value, rt.Value, func(rt.Value) rt.Value) rt.Value
	Gather(int, rt.Value, func(rt.Value) rt.Value, func(rt.Value) rt.Value) rt.Value
	Remember(int, rt.Value, func(*rt.Context, rt.Value) rt.Value) rt.Value
	RememberPair(int, rt.Value, rt.Value, func(*rt.Context, rt.Value, rt.Value) rt.Value) rt.Value
	RememberByValue(int, rt.Value, rt.Value, func(*rt.Context, rt.Value, rt.Value) rt.Value) rt.Value
	RememberVisit(int, rt.Value, rt.Value, rt.Value, func(*rt.Context, rt.Value, rt.Value, rt.Value) rt.Value) rt.Value
}

type integerOperations interface {
	Value() rt.Value
	Plus(rt.Integer) rt.Integer
	Minus(rt.Integer) rt.Integer
	Equal(rt.Integer) rt.Logical
	Less(rt.Integer) rt.Logical
	AtMost(rt.Integer) rt.Logical
	Greater(rt.Integer) rt.Logical
	AtLeast(rt.Integer) rt.Logical
}

func TestGeneratedPackagesOfVersion2StillFit(t *testing.T) {
	assert.Implements(t, (*integerOperations)(nil), rt.Integer(0))
	assert.Equal(t, rt.Integer(math.MinInt64), new(rt.Context).Size(rt.Unset()), "their comparisons take ? for the least")
	assert.Implements(t, (*laterOperations)(nil), new(rt.Context))
}

func TestGeneratedPackagesOfVersion1StillFit(t *testing.T) {
	assert.Implements(t, (*operations)(nil), new(rt.Context))
	assert.Equal(t, 1, rt.MinVersion)

	// Their code and tables hold these as plain numbers.
	assert.Equal(t, []rt.TypeID{16}, []rt.TypeID{rt.FirstEntity})
	assert.Equal(t, []rt.Logical{1, 2, 3}, []rt.Logical{rt.False, rt.Unknown, rt.True})
	assert.Equal(t, []int{1, 2, 4}, []int{eval.SeekInKey, eval.SeekElements, eval.SeekByValue})
}
