package convert

import (
	"cmp"
	"math"
	"slices"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// The kinds of finding that converting adds to those of validating.
const (
	Lost    express.Kind = "lost"
	Choice  express.Kind = "choice"
	Changed express.Kind = "changed"
)

// A Report is what a conversion says besides its model.
type Report struct {
	// Findings are about instances of the source, in their order.
	Findings []express.Finding
	// Converted counts the ARM objects that were made or written.
	Converted int
	// Outside counts, by entity, the MIM instances that no mapping speaks of.
	Outside map[string]int

	arm, mim *impl.Model
	// links has the ARM objects in their order.
	links       []link
	counterpart map[*impl.Object]*impl.Object
}

// A link joins an ARM object to its main instance.
type link struct {
	arm, mim *impl.Object
	// values holds the object's attributes at the time, to tell later what has changed.
	values []impl.Value
}

func (r *Report) link(arm, mim *impl.Object) {
	parameters := arm.Shape().Parameters
	values := make([]impl.Value, len(parameters))
	for i := range parameters {
		values[i] = arm.Get(&parameters[i]).Clone()
	}
	r.links = append(r.links, link{arm, mim, values})
	r.counterpart[arm] = mim
	r.linkBack(mim, arm)
}

func (r *Report) linkBack(mim, arm *impl.Object) {
	if r.counterpart[mim] == nil {
		r.counterpart[mim] = arm
	}
}

// ARM returns the model of the ARM.
func (r *Report) ARM() *express.Model { return (*express.Model)(r.arm) }

// CounterpartOf returns what an instance of either model is in the other, or nil.
func (r *Report) CounterpartOf(x express.Instance) express.Instance {
	if other := r.counterpart[impl.Peek(x)]; other != nil {
		return other.Instance(0)
	}
	return nil
}

// Links visits the number of each ARM object that has an instance, and that instance's.
func (r *Report) Links(visit func(arm, mim uint64)) {
	for _, l := range r.links {
		visit(l.arm.ID(), l.mim.ID())
	}
}

// sort puts the findings in the order of their instances' numbers, and those about none last.
func (r *Report) sort() {
	slices.SortStableFunc(r.Findings, func(a, b express.Finding) int { return cmp.Compare(a.ID-1, b.ID-1) })
}

func finding(severity express.Severity, kind express.Kind, o *impl.Object, attribute, message string) express.Finding {
	if attribute != "" {
		message = attribute + ": " + message
	}
	return express.Finding{
		Severity: severity, Kind: kind, Instance: o.Instance(0), ID: o.ID(), Line: o.Line(),
		Entity: o.Shape().String(), Attribute: attribute, Message: message,
	}
}

// complaint words a finding of validation so that it can follow "it".
func complaint(f express.Finding) string {
	if f.Kind == express.KindWhere || f.Kind == express.KindRule {
		return "breaks the rule " + f.Rule
	}
	return "is invalid (" + f.Message + ")"
}

// aboutTheResult returns a warning for a finding that no instance of the source is to blame for.
func aboutTheResult(f express.Finding) express.Finding {
	return express.Finding{
		Severity: express.SeverityWarning, Kind: f.Kind, Rule: f.Rule, RuleText: f.RuleText, Schema: f.Schema,
		Message: "the result " + complaint(f),
	}
}

// adopt fills an empty model. An instance keeps the number of its source, unless that is nil or an earlier one has it.
func adopt(model *impl.Model, instances, sources []*impl.Object, last uint64) {
	if last > math.MaxUint64/2 {
		last, sources = 0, make([]*impl.Object, len(instances))
	}
	taken := make(map[*impl.Object]bool, len(instances))
	for i, o := range instances {
		if source := sources[i]; source != nil && source.ID() != 0 && !taken[source] {
			o.SetSource(source.ID(), 0)
			taken[source] = true
		} else {
			last++
			o.SetSource(last, 0)
		}
	}
	instances = slices.Clone(instances)
	slices.SortFunc(instances, func(a, b *impl.Object) int { return cmp.Compare(a.ID(), b.ID()) })
	model.Adopt(instances)
}

func lastNumber(objects []*impl.Object) (last uint64) {
	for _, o := range objects {
		last = max(last, o.ID())
	}
	return last
}
