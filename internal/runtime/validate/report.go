// Package validate checks a population against its schema. An impl.Model goes
// in; findings come out, in an order that does not depend on the number of cores.
//
// It works from the schema's tables alone, so generated and interpreted schemas
// share it. What must be checked is worked out once for each shape and type.
package validate

import (
	"slices"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// Kind classifies a finding. The values are those of the public API.
type Kind string

// The kinds of finding.
const (
	Syntax     Kind = "syntax"
	Structure  Kind = "structure"
	Subtype    Kind = "subtype"
	Inverse    Kind = "inverse"
	Unique     Kind = "unique"
	Where      Kind = "where"
	Global     Kind = "rule"
	Evaluation Kind = "evaluation"
)

// A Citation says which part of the schema a finding is about.
type Citation struct {
	Rule   string
	Text   string
	Schema string
}

// A Finding is one thing that is wrong with the data.
type Finding struct {
	Citation
	Warning   bool
	Kind      Kind
	Object    *impl.Object // or nil
	ID        uint64
	Line      int
	Attribute string
	Message   string
	Values    []Reading
}

// A Reading is the value of an attribute that a rule read.
type Reading struct {
	ID        uint64
	Attribute string
	Value     string
}

// A Waiver is a rule that was not run, with how often it would have been.
type Waiver struct {
	Rule        string
	Evaluations int
}

// A Report is the outcome of a run.
type Report struct {
	// Findings are in batches, to spare a copy of what may be millions.
	Findings    [][]Finding
	Instances   int
	Rules       int
	Evaluations int
	Waived      []Waiver
}

// readingProblems turns what the reader noted into findings.
func readingProblems(model *impl.Model, strict bool) []Finding {
	problems := slices.DeleteFunc(slices.Clone(model.Problems()), model.Settled)
	// Model.Find would index the whole model for the sake of a few numbers.
	named := map[uint64]*impl.Object{}
	for _, problem := range problems {
		if problem.ID != 0 {
			named[problem.ID] = nil
		}
	}
	if len(named) > 0 {
		for _, o := range model.Objects() {
			if _, wanted := named[o.ID()]; wanted {
				named[o.ID()] = o
			}
		}
	}
	findings := make([]Finding, len(problems))
	for i, problem := range problems {
		findings[i] = Finding{
			Warning: problem.Warning && (!strict || problem.Conforming), Kind: Syntax, Object: named[problem.ID],
			ID: problem.ID, Line: problem.Line, Message: problem.Message,
		}
		if problem.Structure {
			findings[i].Kind = Structure
		}
	}
	return findings
}

func explainedBy(problems []Finding) map[*impl.Object]bool {
	explained := map[*impl.Object]bool{}
	for _, problem := range problems {
		if !problem.Warning {
			explained[problem.Object] = true
		}
	}
	return explained
}
