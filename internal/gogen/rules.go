package gogen

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/expressc/expressc/internal/gogen/emit"
	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// ruleFiles holds all code, and the WHERE clauses that point to it.
func (g *generator) ruleFiles() []file {
	var rules, algorithms []*ir.Function
	bodies := map[*ir.Function]*ir.Function{}
	for _, f := range g.program.Functions {
		switch {
		case f.BodyOf != nil:
			bodies[f.BodyOf] = f
		case f.Purpose == ir.Algorithm || f.Purpose == ir.Constant:
			algorithms = append(algorithms, f)
		default:
			rules = append(rules, f)
		}
	}
	size := func(f *ir.Function) int { return 200 + len(f.Doc) + 3*len(f.Source) }
	genFunction := func(file *jen.File, f *ir.Function) {
		declare(file, emit.Function(f, g.private))
		if body := bodies[f]; body != nil {
			declare(file, emit.Function(body, g.private))
		}
	}
	return slices.Concat(
		split("functions", algorithms, size, genFunction),
		split("rules", rules, size, genFunction),
		split("table_where", g.whereClauses(), whereClause.size, g.genWhere),
	)
}

// A whereClause is kept apart from its owner's row, since the rules' texts
// would make the tables of a large schema too long for an editor.
type whereClause struct {
	owner impl.TypeID
	rules []eval.RuleSpec
}

func (w whereClause) size() int {
	size := 0
	for _, rule := range w.rules {
		size += 120 + len(rule.Text)
	}
	return size
}

func (g *generator) whereClauses() []whereClause {
	var clauses []whereClause
	id := impl.FirstEntity
	add := func(rules []eval.RuleSpec) {
		if len(rules) > 0 {
			clauses = append(clauses, whereClause{id, rules})
		}
		id++
	}
	for i := range g.program.Spec.Entities {
		add(g.program.Spec.Entities[i].Where)
	}
	for _, spec := range g.program.Spec.Types {
		add(spec.Where)
	}
	return clauses
}

func (g *generator) whereVariable(owner impl.TypeID) string {
	return "where_" + g.private.types[owner-impl.FirstEntity]
}

func (g *generator) genWhere(f *jen.File, w whereClause) {
	declare(f, jen.Var().Id(g.whereVariable(w.owner)).Op("=").Add(tableOf(rt("RuleSpec"), w.rules, g.ruleRow)))
}
