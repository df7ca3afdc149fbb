package parser

import (
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/expressc/expressc/ast"
)

// This file is the grammar of declarations (annex A), for participle. It needs
// one token of lookahead, so the first token that does not fit is the error.
// The leaves, which make up most of a schema's text, are parsed by hand. An entity is one.

// Each leaf is a type of its own, since participle picks a parse function by type.
type (
	nameLeaf         interface{ ast.Node } // *ast.Ident
	namesLeaf        interface{ idents() []*ast.Ident }
	entityLeaf       interface{ ast.Decl } // *ast.EntityDecl
	stringLeaf       interface{ ast.Node } // *ast.StringLiteral
	instantiableLeaf interface{ ast.Type } // a type that is not generalized
	statementsLeaf   interface{ statements() []ast.Stmt }
)

// nameList is one or more names with commas between them.
type nameList []*ast.Ident

func (l nameList) idents() []*ast.Ident { return l }

// statementList is one or more statements.
type statementList []ast.Stmt

func (l statementList) statements() []ast.Stmt { return l }

// piece is what the splitter cuts a file into.
type piece struct {
	Declaration *declaration    `parser:"  @@"`
	Interface   *interfaceSpec  `parser:"| @@"`
	Constants   []*constantBody `parser:"| 'CONSTANT' @@+ 'END_CONSTANT' ';'"`
	SchemaHead  *schemaHead     `parser:"| @@"`
	SchemaEnd   bool            `parser:"| @'END_SCHEMA' ';'"`
}

type schemaHead struct {
	Name    nameLeaf   `parser:"'SCHEMA' @@"`
	Version stringLeaf `parser:"@@? ';'"`
}

type interfaceSpec struct {
	Tokens    []lexer.Token
	Reference bool             `parser:"('USE' | @'REFERENCE') 'FROM'"`
	Schema    nameLeaf         `parser:"@@"`
	Items     []*interfaceItem `parser:"('(' @@ (',' @@)* ')')? ';'"`
}

type interfaceItem struct {
	Name nameLeaf `parser:"@@"`
	As   nameLeaf `parser:"('AS' @@)?"`
}

type constantBody struct {
	Name  nameLeaf         `parser:"@@ ':'"`
	Type  instantiableLeaf `parser:"@@ ':='"`
	Value ast.Expr         `parser:"@@ ';'"`
}

type declaration struct {
	Tokens     []lexer.Token
	Entity     entityLeaf             `parser:"  @@"`
	Type       *typeDecl              `parser:"| 'TYPE' @@ 'END_TYPE' ';'"`
	Function   *functionDecl          `parser:"| 'FUNCTION' @@ 'END_FUNCTION' ';'"`
	Rule       *ruleDecl              `parser:"| 'RULE' @@ 'END_RULE' ';'"`
	Procedure  *procedureDecl         `parser:"| 'PROCEDURE' @@ 'END_PROCEDURE' ';'"`
	Constraint *subtypeConstraintDecl `parser:"| 'SUBTYPE_CONSTRAINT' @@ 'END_SUBTYPE_CONSTRAINT' ';'"`
}

type typeDecl struct {
	Name        nameLeaf                 `parser:"@@ '='"`
	Concrete    instantiableLeaf         `parser:"( @@"`
	Constructed *constructedType         `parser:"| @@ ) ';'"`
	Where       runLeaf[*ast.DomainRule] `parser:"('WHERE' @@)?"`
}

type constructedType struct {
	Tokens          []lexer.Token
	Extensible      bool       `parser:"( @'EXTENSIBLE'"`
	GenericEntity   bool       `parser:"  (@'GENERIC_ENTITY' (?= 'SELECT'))? )?"`
	Select          bool       `parser:"( @'SELECT'"`
	Members         namesLeaf  `parser:"  ( '(' @@ ')'"`
	SelectBase      *extension `parser:"  | @@ )?"`
	Items           namesLeaf  `parser:"| 'ENUMERATION' ( 'OF' '(' @@ ')'"`
	EnumerationBase *extension `parser:"  | @@ )? )"`
}

type extension struct {
	BasedOn nameLeaf  `parser:"'BASED_ON' @@"`
	With    namesLeaf `parser:"('WITH' '(' @@ ')')?"`
}

type subtypeConstraintDecl struct {
	Name      nameLeaf          `parser:"@@ 'FOR'"`
	For       nameLeaf          `parser:"@@ ';'"`
	Abstract  bool              `parser:"(@'ABSTRACT' 'SUPERTYPE' ';')?"`
	TotalOver namesLeaf         `parser:"('TOTAL_OVER' '(' @@ ')' ';')?"`
	Expr      ast.SupertypeExpr `parser:"((?! 'END_SUBTYPE_CONSTRAINT') @@ ';')?"`
}

type functionDecl struct {
	Name   nameLeaf           `parser:"@@"`
	Params []*formalParameter `parser:"('(' @@ (';' @@)* ')')?"`
	Result ast.Type           `parser:"':' @@ ';'"`
	Head   *algorithmHead     `parser:"@@"`
	Body   statementsLeaf     `parser:"@@"`
}

type procedureDecl struct {
	Name   nameLeaf              `parser:"@@"`
	Params []*procedureParameter `parser:"('(' @@ (';' @@)* ')')? ';'"`
	Head   *algorithmHead        `parser:"@@"`
	Body   statementsLeaf        `parser:"@@?"`
}

type ruleDecl struct {
	Name  nameLeaf                 `parser:"@@ 'FOR'"`
	For   namesLeaf                `parser:"'(' @@ ')' ';'"`
	Head  *algorithmHead           `parser:"@@"`
	Body  statementsLeaf           `parser:"@@?"`
	Where runLeaf[*ast.DomainRule] `parser:"'WHERE' @@"`
}

type formalParameter struct {
	Names namesLeaf `parser:"@@ ':'"`
	Type  ast.Type  `parser:"@@"`
}

type procedureParameter struct {
	Var       lexer.Token      `parser:"@'VAR'?"`
	Parameter *formalParameter `parser:"@@"`
}

type algorithmHead struct {
	Declarations []*declaration              `parser:"((?= 'ENTITY' | 'TYPE' | 'FUNCTION' | 'PROCEDURE' | 'SUBTYPE_CONSTRAINT' Name) @@)*"`
	Constants    []*constantBody             `parser:"('CONSTANT' @@+ 'END_CONSTANT' ';')?"`
	Locals       runLeaf[*ast.LocalVariable] `parser:"('LOCAL' @@ 'END_LOCAL' ';')?"`
}
