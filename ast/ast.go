// Package ast declares the syntax tree of EXPRESS (ISO 10303-11:2004). Package
// parser builds it from text; what the names in it mean is the resolver's business.
//
// Nodes are named after the productions of annex A. Each embeds its
// [diag.Span], so node.Position() is where it starts and node.Source() is its
// text. An optional part that is absent is nil.
//
// A Doc field holds the text of the remarks that describe the node, without
// their delimiters: the tagged remarks that name it, or else the remark
// directly before it, or else a remark after it on its line.
package ast

import (
	"strings"

	"github.com/expressc/expressc/diag"
)

// Node is any node of the tree.
type Node interface {
	Location() diag.Span
}

// Ident is a name, where it is declared or where it is used. As an expression
// it is a reference to an attribute, variable, constant, enumeration item,
// type, population or function without parameters.
type Ident struct {
	diag.Span
	Name string // as the author spelled it
	Key  string // in lower case: EXPRESS ignores case
}

// NewIdent returns a name that is in no file.
func NewIdent(name string) *Ident { return &Ident{Name: name, Key: strings.ToLower(name)} }

// String returns the name as the author spelled it.
func (i *Ident) String() string { return i.Name }

// File is the content of a source file. Its span covers the whole text.
type File struct {
	diag.Span
	Schemas []*SchemaDecl
	Remarks []*Remark // all of them, in source order
}

// Remark is an embedded remark, with those nested in it, or a tail remark (7.1.6).
type Remark struct {
	diag.Span
	Tail bool   // written with -- rather than (* *)
	Tag  string // the remark tag without its quotes, such as "schema.entity.wr1", or ""
	Text string // what stands between the delimiters, after the tag
}

// SchemaDecl is SCHEMA ... END_SCHEMA.
type SchemaDecl struct {
	diag.Span
	Doc        string
	Name       *Ident
	Version    *StringLiteral
	Interfaces []*InterfaceSpec
	Constants  []*ConstantDecl
	Decls      []Decl    // in source order, constants apart
	Remarks    []*Remark // those inside the schema, in source order

	// Incomplete is set where a syntax error made the parser leave something
	// out. Skipped then holds the names that the lost text appears to
	// declare, so that their uses need not be reported as unknown. An
	// empty name stands for a declaration that has none, and so could be any.
	Incomplete bool
	Skipped    []*Ident
}

// InterfaceKind tells USE from REFERENCE.
type InterfaceKind uint8

// The kinds of interface.
const (
	Use InterfaceKind = iota
	Reference
)

// String returns the keyword.
func (k InterfaceKind) String() string { return [...]string{"USE", "REFERENCE"}[k] }

// InterfaceSpec is USE FROM or REFERENCE FROM.
type InterfaceSpec struct {
	diag.Span
	Kind   InterfaceKind
	Schema *Ident
	Items  []*InterfaceItem // empty where the whole schema is interfaced
}

// InterfaceItem is a name in the list of an interface, with its AS name if it has one.
type InterfaceItem struct {
	diag.Span
	Name *Ident
	As   *Ident
}
