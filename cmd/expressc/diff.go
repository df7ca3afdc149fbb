package main

import (
	"errors"
	"slices"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/tool/diff"
)

type diffCommand struct {
	dataFlags
	Format    string  `enum:"text,json" default:"text" help:"One of text and json."`
	Tolerance float64 `default:"1e-9" placeholder:"T" help:"Take reals for equal that are at most T apart, or T times their size if that is above 1. The default is 1e-9."`
	Old       string  `arg:"" help:"A Part 21 file, which may be compressed, or - for standard input."`
	New       string  `arg:"" help:"The file to compare it with."`
}

func (*diffCommand) Help() string {
	return `Instance numbers, the order of records and of sets, and the header do not count. The exit status is 1 if the files differ.

Examples:

	expressc diff bracket-v1.stp bracket-v2.stp
	expressc diff --tolerance 1e-6 --format json old.ifc new.ifc`
}

// Validate is called by kong, before Run.
func (c *diffCommand) Validate() error {
	if c.Old == standardStream && c.New == standardStream {
		return errors.New("standard input can be read only once")
	}
	if c.Tolerance >= 0 && c.Tolerance < 1 {
		return nil
	}
	return errors.New("--tolerance must be at least 0, and less than 1")
}

func (c *diffCommand) Run(s *session) error {
	reader, err := c.reader(s)
	if err != nil {
		return err
	}
	var outcome error
	var names [2]string
	var models [2]*express.Model
	for i, path := range []string{c.Old, c.New} {
		if names[i], models[i], err = reader.read(path); err != nil {
			// The status 1 would say that the files were compared.
			return errors.Join(s.unread(names[i], err), errFailed)
		}
		// A record that could not be read may hide a difference.
		faults := slices.DeleteFunc(part21.Findings(models[i]), func(f express.Finding) bool {
			return f.Severity != express.SeverityError || f.Kind != express.KindSyntax
		})
		outcome = errors.Join(outcome, s.sayFindings(names[i], faults))
	}
	s.progress.show(func() string { return "comparing" })
	result := diff.Result{Old: names[0], New: names[1]}
	if result.Changes, err = diff.Compare(s.ctx, models[0], models[1], c.Tolerance); err != nil {
		return err
	}
	write := result.WriteText
	if c.Format == "json" {
		write = result.WriteJSON
	}
	if err := s.print(write); err != nil || len(result.Changes) == 0 {
		return errors.Join(err, outcome)
	}
	return errInvalid
}
