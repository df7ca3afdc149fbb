package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/tool/report"
)

type validateCommand struct {
	dataFlags
	Format string   `enum:"text,json,sarif,junit" default:"text" help:"One of text, json, sarif and junit."`
	Strict bool     `help:"Make an error of each warning about a departure from Part 21."`
	Ignore []string `placeholder:"RULE" help:"Do not run this rule: ENTITY.LABEL, TYPE.LABEL or a global rule. Repeatable."`
	Budget int64    `placeholder:"STEPS" help:"The most steps that one evaluation of a rule may take. The default grows with the file."`
	Limit  uint     `default:"10" placeholder:"N" help:"The most findings that text lists for each rule, or 0 for all. The default is 10."`
	Files  []string `arg:"" name:"file" help:"A Part 21 file, which may be compressed, or - for standard input."`
}

func (*validateCommand) Help() string {
	return `Examples:

	expressc validate --schema ap242.exp part.stp
	expressc validate -I schemas --format junit a.ifc b.ifczip
	expressc validate -I schemas --ignore product.ur1 -`
}

// Validate is called by kong, before Run.
func (c *validateCommand) Validate() error {
	if c.Budget < 0 {
		return errors.New("--budget cannot be negative")
	}
	if first := slices.Index(c.Files, standardStream); first >= 0 && slices.Contains(c.Files[first+1:], standardStream) {
		return errors.New("standard input can be read only once")
	}
	return nil
}

func (c *validateCommand) Run(s *session) error {
	reader, err := c.reader(s)
	if err != nil {
		return err
	}
	var outcome error
	waivers := newWaivers(c.Ignore, len(c.Files) > 1 && reader.given == nil)
	files := make([]report.File, len(c.Files))
	for i, path := range c.Files {
		files[i] = c.validate(reader, waivers, path)
		switch file := &files[i]; {
		case s.ctx.Err() != nil:
			return s.ctx.Err()
		case file.Err != nil:
			outcome = errors.Join(outcome, s.unread(file.Path, file.Err))
		case !file.Report.Valid():
			outcome = errors.Join(outcome, errInvalid)
		}
	}
	options := s.reportOptions(c.Format)
	options.Limit = int(c.Limit)
	if err := s.print(func(w io.Writer) error { return report.Findings(w, files, options) }); err != nil {
		return err
	}
	return errors.Join(outcome, s.goOn(waivers.unused()))
}

func (c *validateCommand) validate(reader *dataReader, waivers *waivers, path string) report.File {
	name, model, err := reader.read(path)
	if finding, ok := formatFinding(err); ok {
		return report.File{Path: name, Report: express.Report{Findings: []express.Finding{finding}}}
	}
	if err != nil {
		return report.File{Path: name, Err: err}
	}

	var percent atomic.Int64
	reader.progress.show(func() string { return fmt.Sprintf("validating %s: %d%%", report.Printable(name), percent.Load()) })
	options := []express.Option{
		express.Ignore(waivers.of(reader.ctx, model.Schema())...), express.Budget(c.Budget),
		express.Progress(func(done, total int) { percent.Store(100 * int64(done) / int64(max(total, 1))) }),
	}
	if c.Strict {
		options = append(options, express.Strict())
	}
	result, err := model.Validate(reader.ctx, options...)
	if err != nil {
		return report.File{Path: name, Err: fmt.Errorf("%s: %w", name, err)}
	}
	for i := range result.Findings {
		result.Findings[i].Instance = nil // it would keep the whole model while the next file is read
	}
	return report.File{Path: name, Report: *result}
}
