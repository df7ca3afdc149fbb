// Package optimize makes a lowered program faster and leaves its verdicts as
// they are. It goes by the shape of code, never by a name. Since it skips work,
// a rule that runs out of its budget unoptimised may come to a verdict.
package optimize

import "github.com/expressc/expressc/internal/rules/ir"

type optimizer struct {
	*ir.Program
	*analysis
	numbers int
}

// Program changes the functions of p in place, and may add some.
func Program(p *ir.Program) {
	for _, f := range p.Functions {
		ir.Rewrite(f.Body, binder{p}.simplify)
	}
	o := &optimizer{Program: p, analysis: analyze(p)}
	o.addProbes()
	for _, f := range p.Functions {
		if o.facts[f]&(costly|builds) == 0 {
			continue
		}
		ir.InspectBody(f.Body, o.putCheapFirst)
		ir.InspectBody(f.Body, o.deferSubstitute)
		f.Body = o.hoistIn(fillInPlace(f.Body))
		o.memoize(f)
		ir.InspectBody(f.Body, fuseExtension)
	}
}

// newNumber returns a number for the runtime to keep something under.
func (o *optimizer) newNumber() *ir.Number {
	o.numbers++
	return &ir.Number{Value: o.numbers}
}
