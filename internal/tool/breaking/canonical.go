package breaking

import (
	"slices"
	"strconv"
	"strings"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/resolver"
)

// A writer gives code a canonical text, in prefix notation. It is the same
// whatever the layout, remarks, letter case, needless parentheses and SELFs,
// names of variables, and name of the schema within strings. It looks names up
// itself, since Model.ObjectOf costs a third as much as resolving the schema.
type writer struct {
	*version
	schema    *resolver.Schema // nil where the code has no known place
	entity    *resolver.Entity // that of SELF, or nil
	variables []string         // those in scope, the innermost last
	visitor   func(ast.Node) bool
	out       []byte
	uses      *uses
}

// uses is what some code refers to.
type uses struct {
	objects    []resolver.Object // algorithms, constants and entities
	attributes []*ast.Ident
	mentions   []string   // the keys of the types that its strings name
	ordered    []ast.Expr // the operands of < and its like
	asksBounds bool
}

func (v *version) writer(owner resolver.Object) *writer {
	w := &writer{version: v, uses: &uses{}}
	if w.visitor = w.visit; owner != nil {
		w.schema = owner.Declared().Schema
		w.entity, _ = owner.(*resolver.Entity)
	}
	return w
}

func (w *writer) text(node ast.Node) string {
	outer := len(w.variables)
	w.out = w.out[:0]
	w.write(node)
	w.variables = w.variables[:outer]
	return string(w.out)
}

// algorithm returns the text of all but a global rule's WHERE clause, and leaves its variables in scope.
func (w *writer) algorithm(a *resolver.Algorithm) string {
	w.out = w.out[:0]
	if rule, ok := a.Decl.(*ast.RuleDecl); ok {
		w.body(&rule.Algorithm)
	} else {
		w.write(a.Decl)
	}
	return string(w.out)
}

func (w *writer) routine(name *ast.Ident, params []*ast.FormalParameter, result ast.Type, a *ast.Algorithm) {
	outer := len(w.variables)
	w.word("ROUTINE " + name.Key)
	for _, param := range params {
		w.declare(param.Names, param.Type, nil, count(true, param.Var))
	}
	if result != nil {
		w.write(result)
	}
	w.body(a)
	w.variables = w.variables[:outer]
}

func (w *writer) body(a *ast.Algorithm) {
	for _, constant := range a.Constants {
		w.declare([]*ast.Ident{constant.Name}, constant.Type, constant.Value, 0)
	}
	for _, local := range a.Locals {
		w.declare(local.Names, local.Type, local.Init, 0)
	}
	for _, decl := range a.Decls {
		w.write(decl)
	}
	w.write(&ast.CompoundStmt{Body: a.Body})
}

func (w *writer) word(text string, numbers ...int) {
	w.out = append(w.out, text...)
	for _, n := range numbers {
		w.out = strconv.AppendInt(append(w.out, ':'), int64(n), 10)
	}
	w.out = append(w.out, ' ')
}

func count(conditions ...bool) (bits int) {
	for _, holds := range conditions {
		if bits *= 2; holds {
			bits++
		}
	}
	return bits
}

func (w *writer) write(node ast.Node) { ast.Inspect(node, w.visitor) }

// visit writes what a node has besides its children, and how many of those follow.
func (w *writer) visit(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.ParenExpr, *ast.NamedType, *ast.BoundSpec:
	case *ast.Ident:
		w.name(n)
	case *ast.IntegerLiteral:
		w.word(strconv.FormatInt(n.Value, 10))
	case *ast.RealLiteral:
		w.word(strconv.FormatFloat(n.Value, 'e', -1, 64))
	case *ast.StringLiteral:
		w.literal(n.Value)
	case *ast.BinaryLiteral:
		w.word("%" + n.Bits)
	case *ast.LogicalLiteral:
		w.word(n.Value.String())
	case *ast.BuiltInConstant:
		w.word(n.Kind.String())
	case *ast.UnaryExpr:
		w.word(n.Op.String(), 1)
	case *ast.BinaryExpr:
		if text, ok := joinedStrings(n, 0); ok {
			w.literal(text)
			return false
		}
		if text, ok := joinedStrings(n.Y, 0); ok && (n.Op == ast.Equal || n.Op == ast.NotEqual) {
			w.word(n.Op.String())
			w.write(n.X)
			w.literal(text)
			w.exactly(text) // as a string that is no type's name, its letter case counts
			return false
		}
		if w.word(n.Op.String()); n.Op >= ast.Less && n.Op <= ast.GreaterEqual {
			w.uses.ordered = append(w.uses.ordered, n.X, n.Y)
		}
	case *ast.Interval:
		w.word("{", int(n.LowOp), int(n.HighOp))
		w.uses.ordered = append(w.uses.ordered, n.Item)
	case *ast.AttributeQualifier:
		w.qualifier(n)
		return false
	case *ast.GroupQualifier:
		w.word(`\`)
	case *ast.IndexQualifier:
		w.word("[]", count(n.High != nil))
	case *ast.CallExpr:
		w.word("()", len(n.Args))
	case *ast.AggregateInitializer:
		w.word("[", len(n.Elements))
	case *ast.Element:
		w.word(",", count(n.Repetition != nil))
	case *ast.QueryExpr:
		w.word("QUERY")
		w.scope(n.Aggregate, n.Variable, n.Condition)
		return false
	default:
		return w.visitStatement(node)
	}
	return true
}

func (w *writer) visitStatement(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.AliasStmt:
		w.word("ALIAS")
		w.scope(n.Target, n.Name, &ast.CompoundStmt{Body: n.Body})
		return false
	case *ast.AssignmentStmt:
		w.word(":=")
	case *ast.CaseStmt:
		w.word("CASE", len(n.Actions), count(n.Otherwise != nil))
	case *ast.CaseAction:
		w.word(":", len(n.Labels))
	case *ast.CompoundStmt:
		w.word("BEGIN", len(n.Body))
	case *ast.IfStmt:
		w.word("IF", len(n.Then), len(n.Else))
	case *ast.ProcedureCallStmt:
		w.word("CALL", len(n.Args))
	case *ast.RepeatStmt:
		w.word("REPEAT", count(n.Increment != nil, n.While != nil, n.Until != nil), len(n.Body))
		if n.Increment != nil {
			w.scope(n.Increment, n.Increment.Variable, &ast.RepeatStmt{While: n.While, Until: n.Until, Body: n.Body})
			return false
		}
	case *ast.IncrementControl:
		w.word("TO", count(n.By != nil))
		w.write(n.From)
		if w.write(n.To); n.By != nil {
			w.write(n.By)
		}
		return false
	case *ast.ReturnStmt:
		w.word("RETURN", count(n.Value != nil))
	case *ast.EscapeStmt:
		w.word("ESCAPE")
	case *ast.SkipStmt:
		w.word("SKIP")
	case *ast.NullStmt:
		w.word(";")
	case *ast.FunctionDecl:
		w.routine(n.Name, n.Params, n.Result, &n.Algorithm)
		return false
	case *ast.ProcedureDecl:
		w.routine(n.Name, n.Params, nil, &n.Algorithm)
		return false
	case *ast.SimpleType:
		w.word(n.Kind.String(), count(n.Width != nil, n.Fixed))
	case *ast.AggregationType:
		w.word(n.Kind.String(), count(n.Label != nil, n.Bounds != nil, n.Optional, n.Unique))
	case *ast.GenericType:
		w.word("GENERIC", count(n.Entity, n.Label != nil))
	default: // an entity or a type within an algorithm, which is rare
		w.word(strings.ToLower(strings.Join(strings.Fields(node.Location().Source()), "")))
	}
	return true
}

func (w *writer) declare(names []*ast.Ident, t ast.Type, init ast.Expr, kind int) {
	for _, name := range names {
		w.word("VAR", kind, count(init != nil))
		w.variables = append(w.variables, name.Key)
		if w.write(t); init != nil {
			w.write(init)
		}
	}
}

// scope writes what a variable is taken from, and then the code that can see it.
func (w *writer) scope(from ast.Node, variable *ast.Ident, within ast.Node) {
	w.write(from)
	w.variables = append(w.variables, variable.Key)
	w.write(within)
	w.variables = w.variables[:len(w.variables)-1]
}

// lookup returns what a name means, unless that is a variable, an enumeration item or a built-in.
func (w *writer) lookup(name *ast.Ident) resolver.Object {
	if w.schema == nil { // a bound, in which only a renamed attribute needs care
		if w.renamedKeys[name.Key] {
			return w.ObjectOf(name)
		}
		return nil
	}
	if w.entity != nil {
		if a := w.entity.Attribute(name.Key); a != nil {
			return a
		}
	}
	if visible := w.schema.Lookup(name.Key); visible != nil {
		return visible.Object
	}
	return nil
}

func (w *writer) name(name *ast.Ident) {
	for i, key := range slices.Backward(w.variables) {
		if key == name.Key {
			w.word("$", i)
			return
		}
	}
	switch object := w.lookup(name).(type) {
	case *resolver.Attribute:
		w.attribute(name, object)
	case *resolver.Entity, *resolver.Constant, *resolver.Algorithm:
		w.word(object.Declared().Key)
		w.uses.objects = append(w.uses.objects, object)
	default:
		w.word(name.Key)
		w.uses.asksBounds = w.uses.asksBounds || name.Key == "hibound" || name.Key == "lobound"
	}
}

func (w *writer) attribute(name *ast.Ident, a *resolver.Attribute) {
	if w.schema != nil {
		w.word("SELF.")
	}
	w.word(w.attributeKey(a))
	w.uses.attributes = append(w.uses.attributes, name)
}

// qualifier writes x.name, and leaves x out where the name alone means the same.
func (w *writer) qualifier(n *ast.AttributeQualifier) {
	x, part := ast.Unparen(n.X), w.entity
	if name, ok := x.(*ast.Ident); ok && !slices.Contains(w.variables, name.Key) {
		if _, isType := w.lookup(name).(*resolver.DefinedType); isType {
			w.word(n.Name.Key)
			return
		}
	}
	if group, ok := x.(*ast.GroupQualifier); ok && part != nil {
		x = ast.Unparen(group.X)
		part, _ = w.lookup(group.Entity).(*resolver.Entity)
	}
	if self, ok := x.(*ast.BuiltInConstant); ok && self.Kind == ast.Self && part != nil && w.entity.Is(part) {
		if own, meant := w.entity.Attribute(n.Name.Key), part.Attribute(n.Name.Key); own != nil && meant != nil && own.Original == meant.Original {
			w.attribute(n.Name, own)
			return
		}
	}
	key := n.Name.Key
	if w.renamedKeys[key] {
		if a, ok := w.ObjectOf(n.Name).(*resolver.Attribute); ok {
			key = w.attributeKey(a)
		}
	}
	w.word(".")
	w.write(n.X)
	w.word(key)
	w.uses.attributes = append(w.uses.attributes, n.Name)
}

// joinedStrings returns 'ab' for 'a' + 'b', which is how published schemas break their long names.
func joinedStrings(x ast.Expr, depth int) (string, bool) {
	const deepest = 8 // keeps a long sum from taking quadratic time
	switch x := ast.Unparen(x).(type) {
	case *ast.StringLiteral:
		return x.Value, true
	case *ast.BinaryExpr:
		if x.Op != ast.Plus || depth == deepest {
			break
		}
		if right, ok := joinedStrings(x.Y, depth+1); ok {
			left, ok := joinedStrings(x.X, depth+1)
			return left + right, ok
		}
	}
	return "", false
}

func (w *writer) exactly(text string) {
	w.word("'", len(text))
	w.word(text)
}

// literal writes a qualified name by what it means, since the same text can come
// to name another declaration, or none, when a schema's interfaces change.
func (w *writer) literal(text string) {
	schema, rest, qualified := strings.Cut(text, ".")
	if !qualified || w.Schema(schema) == nil {
		w.exactly(text)
		return
	}
	name, role, _ := strings.Cut(strings.ToLower(rest), ".")
	w.uses.mentions = append(w.uses.mentions, name)
	named := w.LookupType(schema + "." + name)
	if named != nil {
		name = named.Declared().Key
	}
	if w.renamedKeys[role] {
		if _, a := w.LookupRole(text); a != nil {
			role = w.attributeKey(a)
		}
	}
	w.word("'SCHEMA", count(named != nil), len(name), len(role))
	w.word(name)
	w.word(role)
}

// source returns code as it is written, on one line and cut short.
func source(node ast.Node) string {
	const shown = 120
	text := []rune(strings.Join(strings.Fields(node.Location().Source()), " "))
	if len(text) > shown {
		return string(text[:shown]) + "..."
	}
	return string(text)
}
