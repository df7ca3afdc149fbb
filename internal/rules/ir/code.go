package ir

import "github.com/expressc/expressc/internal/runtime/impl"

// A Class is the Go type of an expression. Most are of ClassValue; the others are
// for what is known to be a truth value or an integer, whatever a file holds.
type Class uint8

// The classes of expression.
const (
	ClassValue   Class = iota // impl.Value
	ClassLogical              // impl.Logical
	ClassBool                 // bool
	ClassInteger              // eval.Integer
	ClassOther                // what only an Op takes: an ID, a count or a Lambda
)

// A Variable is ? until it is assigned, which only one of ClassValue can be.
type Variable struct {
	Name  string // as spelled; not unique
	Holds Class
}

// An Expr is one of the expression types of this file.
type Expr interface{ Class() Class }

type (
	// A Literal is ?, a number, a string, a binary or a truth value.
	Literal struct{ Value impl.Value }
	// A Truth is a logical constant.
	Truth struct{ Value impl.Logical }
	// A Whole is an integer constant.
	Whole struct{ Value int64 }
	// A Flag is a Go constant true or false.
	Flag struct{ Value bool }
	// A TypeRef names a type for an Op.
	TypeRef struct{ ID impl.TypeID }
	// An AttributeRef names an attribute for an Op.
	AttributeRef struct{ ID impl.AttributeID }
	// A FunctionRef names a function for an Op.
	FunctionRef struct{ Function *Function }
	// A Number is a Go int for an Op.
	Number struct{ Value int }
	// A Text is a Go string for an Op.
	Text struct{ Value string }

	// An Apply runs an operation of the runtime.
	Apply struct {
		Op   *Op
		Args []Expr
	}
	// A Call runs a function.
	Call struct {
		Function *Function
		Args     []Expr
		// Result is ClassValue until the caller is complete, and then that of the function.
		Result Class
	}
	// A Lambda is code that an Op runs as often as it needs. It shares the
	// variables around it, and a Return in it ends only the Lambda.
	Lambda struct {
		Param  *Variable // may be nil
		Result Class
		Body   []Stmt
	}

	// A Test compares a logical with a constant.
	Test struct {
		X       Expr
		Value   impl.Logical
		Negated bool
	}
	// A Not negates a bool.
	Not struct{ X Expr }
	// A Junction is Go's && or || over two or more bools.
	Junction struct {
		Any      bool // || rather than &&
		Operands []Expr
	}
)

// Class implements Expr.
func (x *Variable) Class() Class { return x.Holds }

// Class implements Expr.
func (*Literal) Class() Class { return ClassValue }

// Class implements Expr.
func (*Truth) Class() Class { return ClassLogical }

// Class implements Expr.
func (*Whole) Class() Class { return ClassInteger }

// Class implements Expr.
func (*Flag) Class() Class { return ClassBool }

// Class implements Expr.
func (*TypeRef) Class() Class { return ClassOther }

// Class implements Expr.
func (*AttributeRef) Class() Class { return ClassOther }

// Class implements Expr.
func (*FunctionRef) Class() Class { return ClassOther }

// Class implements Expr.
func (*Number) Class() Class { return ClassOther }

// Class implements Expr.
func (*Text) Class() Class { return ClassOther }

// Class implements Expr.
func (x *Apply) Class() Class { return x.Op.Result }

// Class implements Expr.
func (x *Call) Class() Class { return x.Result }

// Class implements Expr.
func (*Lambda) Class() Class { return ClassOther }

// Class implements Expr.
func (*Test) Class() Class { return ClassBool }

// Class implements Expr.
func (*Not) Class() Class { return ClassBool }

// Class implements Expr.
func (*Junction) Class() Class { return ClassBool }

// A Stmt is one of the statement types of this file.
type Stmt interface{ isStmt() }

type (
	// A Declare brings a variable into being for the rest of its block.
	Declare struct {
		Variable *Variable
		Value    Expr // nil for ?
	}
	// An Assign changes a variable.
	Assign struct {
		Variable *Variable
		Value    Expr
	}
	// A Do evaluates a Call or an Apply for its effect.
	Do struct{ X Expr }
	// An If branches on a bool.
	If struct {
		Condition  Expr
		Then, Else []Stmt
	}
	// A Loop repeats its body until a Break or, if it has a Variable, while
	// that runs from From to To. Each turn counts as a step. The bounds are of
	// the variable's class, and one of ClassInteger goes up by one.
	Loop struct {
		Variable     *Variable
		From, To, By Expr
		Body         []Stmt
	}
	// A Break leaves the innermost Loop.
	Break struct{}
	// A Continue starts the next turn of the innermost Loop.
	Continue struct{}
	// A Return ends the innermost Lambda or the Function. Every body [Terminates].
	Return struct{ Value Expr }
)

func (*Declare) isStmt()  {}
func (*Assign) isStmt()   {}
func (*Do) isStmt()       {}
func (*If) isStmt()       {}
func (*Loop) isStmt()     {}
func (*Break) isStmt()    {}
func (*Continue) isStmt() {}
func (*Return) isStmt()   {}
