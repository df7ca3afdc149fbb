package express

import (
	"context"

	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/runtime/validate"
)

// ErrUnknownRule is wrapped by the error that [Model.Validate] returns when
// [Ignore] names no rule.
var ErrUnknownRule = validate.ErrUnknownRule

// An Option adjusts [Model.Validate].
type Option struct {
	apply func(*validate.Options)
}

// Ignore waives rules, which are then not run. A name is the Rule of a
// [Finding], in any letter case, or the name of a global rule for all of it.
// The report lists what was waived.
func Ignore(rules ...string) Option {
	return Option{func(o *validate.Options) { o.Ignore = append(o.Ignore, rules...) }}
}

// Progress has Validate call report as the work goes on, from the goroutine
// that called it. The numbers have no unit; done ends at total. The function
// must not change the model.
func Progress(report func(done, total int)) Option {
	return Option{func(o *validate.Options) { o.Progress = report }}
}

// Strict makes an error of each warning about a departure from ISO 10303-21.
func Strict() Option {
	return Option{func(o *validate.Options) { o.Strict = true }}
}

// Budget sets how many steps one evaluation of a rule may take before it becomes
// a finding of [KindEvaluation]. A step is about one call, one turn of a loop or
// one element of a query. The default, which 0 also selects, grows with the model.
func Budget(steps int64) Option {
	return Option{func(o *validate.Options) { o.Budget = steps }}
}

// Validate checks every instance against every rule of the schema, on all cores.
// It first adds the instances that have come to be referred to, so it counts as
// a change unless the model is frozen.
//
// What is wrong with the data is in the report. An error means that there is no
// report: ctx was cancelled, [Ignore] named no rule, an instance refers into
// another model, or the parts of a complex instance were given different values.
func (m *Model) Validate(ctx context.Context, options ...Option) (*Report, error) {
	var chosen validate.Options
	for _, option := range options {
		if option.apply != nil {
			option.apply(&chosen)
		}
	}
	outcome, err := validate.Run(ctx, m.core(), chosen)
	if err != nil {
		return nil, err
	}
	report := &Report{Instances: outcome.Instances, Rules: outcome.Rules, Evaluations: outcome.Evaluations}
	for _, waiver := range outcome.Waived {
		report.Waived = append(report.Waived, Waiver(waiver))
	}
	report.Findings = publishAll(outcome.Findings)
	return report, nil
}

func publishAll(batches [][]validate.Finding) []Finding {
	count := 0
	for _, batch := range batches {
		count += len(batch)
	}
	if count == 0 {
		return nil
	}
	findings := make([]Finding, 0, count)
	entities := map[*impl.Shape]string{}
	for _, batch := range batches {
		for i := range batch {
			found := &batch[i]
			finding := Finding{
				Severity: SeverityError, Kind: Kind(found.Kind), ID: found.ID, Line: found.Line, Attribute: found.Attribute,
				Rule: found.Rule, RuleText: found.Text, Schema: found.Schema, Message: found.Message,
			}
			if found.Warning {
				finding.Severity = SeverityWarning
			}
			if o := found.Object; o != nil {
				if entities[o.Shape()] == "" && len(o.Shape().Leaves) > 0 {
					entities[o.Shape()] = o.Shape().String()
				}
				finding.Instance, finding.Entity = o.Instance(0), entities[o.Shape()]
			}
			for _, reading := range found.Values {
				finding.Values = append(finding.Values, Reading(reading))
			}
			findings = append(findings, finding)
		}
	}
	return findings
}
