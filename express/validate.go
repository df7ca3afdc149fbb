package express

import (
	"cmp"
	"context"
	"fmt"

	"github.com/expressc/expressc/internal/runtime/errata"
	"github.com/expressc/expressc/internal/runtime/validate"
)

// ErrUnknownRule is wrapped by the error that [Model.Validate] returns when
// [Ignore] names no rule.
var ErrUnknownRule = validate.ErrUnknownRule

// An Option adjusts [Model.Validate].
type Option struct {
	apply func(*settings)
}

type settings struct {
	validate.Options
	profile Profile
	keep    func(*Finding) bool
}

// UseProfile holds the data to a softer profile than the schema as published.
// What the profile excuses stays in the report, as warnings.
//
// A package that was generated before an erratum was known lacks its correction,
// and sets the whole rule aside until it is generated again.
func UseProfile(profile Profile) Option {
	return Option{func(o *settings) { o.profile = cmp.Or(profile, ProfilePublished) }}
}

// Filter has Validate call keep for each finding in order, as the work goes on,
// from the goroutine that called it. The report lists, and [Report.Valid] heeds,
// only those that it keeps, so millions of findings need no memory. The function
// may change the finding, but must not change the model or keep the pointer.
func Filter(keep func(*Finding) bool) Option {
	return Option{func(o *settings) { o.keep = keep }}
}

// TimeRules has Validate fill in [Report.Timings], which slows it a little.
func TimeRules() Option {
	return Option{func(o *settings) { o.Timed = true }}
}

// Ignore waives rules, which are then not run. A name is the Rule of a
// [Finding], in any letter case, or the name of a global rule for all of it.
// The report lists what was waived.
func Ignore(rules ...string) Option {
	return Option{func(o *settings) { o.Ignore = append(o.Ignore, rules...) }}
}

// Progress has Validate call report as the work goes on, from the goroutine
// that called it. The numbers have no unit; done ends at total. The function
// must not change the model.
func Progress(report func(done, total int)) Option {
	return Option{func(o *settings) { o.Progress = report }}
}

// Strict makes an error of each warning about a departure from ISO 10303-21.
func Strict() Option {
	return Option{func(o *settings) { o.Strict = true }}
}

// Budget sets how many steps one evaluation of a rule may take before it becomes
// a finding of [KindEvaluation]. A step is about one call, one turn of a loop or
// one element of a query. The default, which 0 also selects, grows with the model.
func Budget(steps int64) Option {
	return Option{func(o *settings) { o.Budget = steps }}
}

// Validate checks every instance against every rule of the schema, on all cores.
// It first adds the instances that have come to be referred to, so it counts as
// a change unless the model is frozen.
//
// What is wrong with the data is in the report. An error means that there is no
// report: ctx was cancelled, [Ignore] named no rule, an instance refers into
// another model, or the parts of a complex instance were given different values.
func (m *Model) Validate(ctx context.Context, options ...Option) (*Report, error) {
	chosen := settings{profile: ProfilePublished}
	for _, option := range options {
		if option.apply != nil {
			option.apply(&chosen)
		}
	}
	var known bool
	if chosen.Profile, known = errata.ProfileNamed(string(chosen.profile)); !known {
		return nil, fmt.Errorf("there is no profile %q; the profiles are published, errata and exchange", chosen.profile)
	}
	report := &Report{}
	if chosen.profile != ProfilePublished {
		report.Profile = chosen.profile
	}
	public := newPublisher(m.core().Schema(), chosen.Profile)
	var finding Finding
	chosen.Found = func(found *validate.Finding) {
		if finding = public.finding(found); chosen.keep == nil || chosen.keep(&finding) {
			report.Findings = append(report.Findings, finding)
		}
	}
	outcome, err := validate.Run(ctx, m.core(), chosen.Options)
	if err != nil {
		return nil, err
	}
	report.Instances, report.Rules, report.Evaluations = outcome.Instances, outcome.Rules, outcome.Evaluations
	for _, waiver := range outcome.Waived {
		report.Waived = append(report.Waived, Waiver(waiver))
	}
	for _, timing := range outcome.Timings {
		report.Timings = append(report.Timings, Timing(timing))
	}
	return report, nil
}
