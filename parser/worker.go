package parser

import (
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
)

// worker parses one piece of a file at a time. participle hands the functions
// that parse leaves nothing but its lexer, so each worker has a grammar of its
// own, whose functions close over the worker.
type worker struct {
	grammar *participle.Parser[piece]
	window  window

	*source
	tokens   []token // of the piece, ending with tokEOF
	at       int     // index of the next token
	nesting  int
	height   int // of the expression parsed last
	warnings diag.List

	keys map[string]string // lower-case forms of names
	slabs
}

// slabs are for one file. A block that two files shared would keep the older tree alive.
type slabs struct {
	idents   slab[ast.Ident]
	binaries slab[ast.BinaryExpr]
	parens   slab[ast.ParenExpr]
	calls    slab[ast.CallExpr]
	strings  slab[ast.StringLiteral]
}

var workers = sync.Pool{New: func() any { return newWorker() }}

func newWorker() *worker {
	w := &worker{}
	w.grammar = participle.MustBuild[piece](
		participle.Lexer(lexerDefinition{}),
		participle.UseLookahead(0),
		leaf(w, w.atName, func() nameLeaf { return w.name() }),
		leaf(w, w.atName, func() namesLeaf { return w.names() }),
		leaf(w, w.atEntity, func() entityLeaf { return w.entity() }),
		runs(w, w.atExpression, w.domainRule),
		runs(w, w.atName, w.localVariable),
		leaf(w, w.atString, func() stringLeaf { return w.stringLiteral() }),
		leaf(w, w.atInstantiableType, func() instantiableLeaf { return w.dataType(instantiable) }),
		leaf(w, w.atType, func() ast.Type { return w.dataType(generalized) }),
		leaf(w, w.atStatement, func() statementsLeaf { return statementList(w.statements()) }),
		leaf(w, w.atSupertypeExpression, w.supertypeExpression),
		leaf(w, w.atExpression, w.expression),
	)
	return w
}

// borrowWorker returns a worker for the pieces of a source. Release it after use.
func borrowWorker(src *source) *worker {
	w := workers.Get().(*worker)
	w.source, w.keys = src, map[string]string{}
	return w
}

func (w *worker) release() {
	w.source, w.keys, w.slabs = nil, nil, slabs{}
	workers.Put(w)
}

// leaf has participle parse a T with a function that reads the worker's tokens.
func leaf[T any](w *worker, starts func() bool, parse func() T) participle.Option {
	return participle.ParseTypeWith(func(view *lexer.PeekingLexer) (result T, err error) {
		w.at = nextIndex(view)
		if !starts() {
			return result, participle.NextMatch
		}
		result = parse()
		for nextIndex(view) < w.at {
			view.Next()
		}
		return result, nil
	})
}

// failure is why a piece does not parse. The hand-written parts panic with one.
type failure struct {
	at int // index of the token at fault
	// diagnostic is nil where the token merely does not fit; explain finds out what would.
	diagnostic *diag.Diagnostic
}

// catch runs parse and returns the failure that ends it, if any.
func (w *worker) catch(parse func()) (failed *failure) {
	defer func() {
		if thrown := recover(); thrown != nil {
			var ok bool
			if failed, ok = thrown.(*failure); !ok {
				panic(thrown)
			}
		}
	}()
	w.at, w.nesting, w.warnings = 0, 0, nil
	parse()
	return nil
}

// load makes a copy of tokens the worker's input.
func (w *worker) load(tokens []token) {
	end := tokens[len(tokens)-1].end
	w.tokens = append(append(w.tokens[:0], tokens...), token{start: end, end: end})
}

// parsePiece parses the start of the input as a piece, and leaves w.at after it.
func (w *worker) parsePiece() *piece {
	view := w.window.show(w.tokens)
	tree, err := w.grammar.ParseFromLexer(view, participle.AllowTrailing(true))
	w.at = nextIndex(view)
	if err != nil {
		w.unexpected()
	}
	return tree
}

func (w *worker) peek() kind { return w.tokens[w.at].kind }

// peekSecond returns the kind of the token after the next.
func (w *worker) peekSecond() kind { return w.tokens[min(w.at+1, len(w.tokens)-1)].kind }

func (w *worker) accept(k kind) bool {
	if w.peek() != k {
		return false
	}
	w.at++
	return true
}

func (w *worker) expect(k kind) {
	if !w.accept(k) {
		w.unexpected()
	}
}

// take consumes the next token and returns its span.
func (w *worker) take() diag.Span {
	w.at++
	return w.span(w.tokens[w.at-1])
}

// since returns the span from the token with the given index through the last one consumed.
func (w *worker) since(first int) diag.Span {
	return diag.Span{File: w.file, Start: w.tokens[first].start, End: w.tokens[w.at-1].end}
}

func (w *worker) unexpected() { panic(&failure{at: w.at}) }

func (w *worker) fail(d diag.Diagnostic) { panic(&failure{at: w.at, diagnostic: &d}) }

func (w *worker) enter() {
	if w.nesting++; w.nesting > MaxNesting {
		w.fail(tooDeep(w.span(w.tokens[w.at])))
	}
}

func (w *worker) leave() { w.nesting-- }

func tooDeep(span diag.Span) diag.Diagnostic {
	return diag.Errorf(span, codeTooDeep, "this is nested more than %d levels deep, which is the limit", MaxNesting)
}

func (w *worker) atName() bool { return w.peek().isName() }

func (w *worker) name() *ast.Ident {
	if !w.atName() {
		w.unexpected()
	}
	span := w.take()
	name := w.text[span.Start:span.End]
	return w.idents.new(ast.Ident{Span: span, Name: name, Key: w.key(name)})
}

func (w *worker) key(name string) string {
	for i := range len(name) {
		if 'A' <= name[i] && name[i] <= 'Z' {
			key, known := w.keys[name]
			if !known {
				key = strings.ToLower(name)
				w.keys[name] = key
			}
			return key
		}
	}
	return name
}

func (w *worker) names() nameList {
	names := nameList{w.name()}
	for w.accept(tokComma) {
		names = append(names, w.name())
	}
	return names
}

// slab allocates the commonest nodes many at a time. Its blocks grow, so that a small file stays small.
type slab[T any] struct {
	free []T
	size int
}

func (s *slab[T]) new(value T) *T {
	const smallest, largest = 8, 128
	if len(s.free) == 0 {
		s.size = min(max(2*s.size, smallest), largest)
		s.free = make([]T, s.size)
	}
	node := &s.free[0]
	*node, s.free = value, s.free[1:]
	return node
}
