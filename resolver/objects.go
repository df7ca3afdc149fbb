package resolver

import (
	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
)

// Object is what a name stands for: an *Entity, *DefinedType, *Constant,
// *Algorithm, *SubtypeConstraint, *Attribute, *EnumerationItem, *Variable or *Builtin.
type Object interface {
	Declared() *Declaration
}

// Declaration is what all objects have.
type Declaration struct {
	Name string    // as spelled
	Key  string    // in lower case
	Span diag.Span // of the name, where it is declared
	Doc  string
	// Schema is the declaring schema. It is nil for a built-in.
	Schema *Schema
	// Parent is the algorithm in which the declaration stands, or nil.
	Parent *Algorithm
	// Reached tells whether the roots reach an entity, defined type, constant,
	// algorithm or subtype constraint. It is not set for other objects.
	Reached bool

	// needs holds what comes in implicitly with the declaration (11.4).
	needs []Object
	// roles holds the entities that its USEDIN and ROLESOF strings name. They do not come in implicitly.
	roles []*Entity
}

// Declared implements [Object].
func (d *Declaration) Declared() *Declaration { return d }

// String returns the name as spelled.
func (d *Declaration) String() string { return d.Name }

// Constant is a named value.
type Constant struct {
	Declaration
	Decl  *ast.ConstantDecl
	Type  Type
	Value ast.Expr

	uses []*Constant
}

// AlgorithmKind tells functions, procedures and global rules apart.
type AlgorithmKind uint8

// The kinds of algorithm.
const (
	Function AlgorithmKind = iota
	Procedure
	Rule
)

// String returns "function", "procedure" or "rule".
func (k AlgorithmKind) String() string { return [...]string{"function", "procedure", "rule"}[k] }

// Algorithm is a function, a procedure or a global rule.
type Algorithm struct {
	Declaration
	Kind AlgorithmKind
	// Decl is an *ast.FunctionDecl, *ast.ProcedureDecl or *ast.RuleDecl.
	Decl   ast.Decl
	Params []*Variable
	Result Type // of a function
	// Nested holds the declarations inside the algorithm, constants included,
	// in source order. They are reached with it, but are not in the Model's lists.
	Nested []Object
	Locals []*Variable
	Body   []ast.Stmt
	For    []*Entity     // of a rule
	Where  []*DomainRule // of a rule

	scope  map[string]Object
	items  map[string][]*EnumerationItem // of the enumerations among Nested
	labels map[string]bool               // the type labels that the parameters declare
}

// variableKind tells what declares a variable.
type variableKind uint8

const (
	parameter variableKind = iota
	localVariable
	queryVariable
	aliasVariable
	repeatVariable
)

// Variable is a formal parameter, a local variable, or the variable of a QUERY,
// ALIAS or REPEAT.
type Variable struct {
	Declaration
	Type Type     // nil where it is neither declared nor known
	Var  bool     // a VAR parameter
	Init ast.Expr // a local's initial value, or nil

	kind    variableKind
	written ast.Type
	aliased Object // what the target of an ALIAS starts from
}

// Builtin is a built-in function (clause 15) or procedure (clause 16). Its Name
// is in upper case.
type Builtin struct {
	Declaration

	params    []class
	result    Type
	procedure bool
}

// DomainRule is a rule of a WHERE clause.
type DomainRule struct {
	// Label is as spelled. A rule without one has its position, from "1".
	Label string
	Doc   string
	Decl  *ast.DomainRule
	Expr  ast.Expr

	corrections *[]Correction // a pointer, so that rules can be compared
}

// Corrections returns those of the errata that cover the rule.
func (r *DomainRule) Corrections() []Correction {
	if r.corrections == nil {
		return nil
	}
	return *r.corrections
}

// SubtypeConstraint is a SUBTYPE_CONSTRAINT declaration.
type SubtypeConstraint struct {
	Declaration
	Decl     *ast.SubtypeConstraintDecl
	For      *Entity
	Abstract bool
	// TotalOver and Expr are pruned to the entities that are reached. Either may be nil.
	TotalOver []*Entity
	Expr      *SupertypeExpr
}

// SupertypeOp is the operator of a [SupertypeExpr].
type SupertypeOp uint8

// The operators of supertype expressions (9.2.5).
const (
	Subtype SupertypeOp = iota // no operator: a single entity
	OneOf
	And
	AndOr
)

// SupertypeExpr is a supertype expression, pruned to the entities that are
// reached as annex C does it. Where y is not reached, `x AND y` becomes
// ONEOF (x, x), which no instance of x satisfies.
type SupertypeExpr struct {
	Op       SupertypeOp
	Entity   *Entity          // for Subtype
	Operands []*SupertypeExpr // two or more, for the others
}
