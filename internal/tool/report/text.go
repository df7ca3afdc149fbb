package report

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/expressc/expressc/express"
)

// ANSI styles, as package diag uses them.
const (
	bold   = "1"
	red    = "1;31"
	green  = "1;32"
	yellow = "1;33"
)

// page writes text. Its bufio.Writer keeps the first error for Flush.
type page struct {
	out     *bufio.Writer
	options Options
}

func (p page) linef(format string, args ...any) { _, _ = fmt.Fprintf(p.out, format+"\n", args...) }

func (p page) paint(style, text string) string {
	if !p.options.Color {
		return text
	}
	return "\x1b[" + style + "m" + text + "\x1b[0m"
}

func findingsText(w io.Writer, files []File, options Options) error {
	p := page{bufio.NewWriter(w), options}
	for i, file := range files {
		groups := file.groups()
		if i > 0 && len(groups) > 0 {
			p.linef("")
		}
		for _, g := range groups {
			style := red
			if g.severity == express.SeverityWarning {
				style = yellow
			}
			p.linef("%s %s (%s)", p.paint(style, string(g.severity)+":"), p.paint(bold, Printable(g.name())), counted(len(g.findings), "finding"))
			p.group(file.Path, g)
			p.linef("")
		}
		p.summary(file)
	}
	return p.out.Flush()
}

// group writes the rule once, and then each finding with the values that the rule read.
func (p page) group(path string, g *group) {
	if first := g.findings[0]; first.RuleText != "" {
		if first.Schema != "" {
			p.linef("  in schema %s:", Printable(first.Schema))
		}
		for line := range strings.Lines(first.RuleText) {
			p.linef("  | %s", strings.TrimRight(Printable(line), " "))
		}
	}
	for i, finding := range g.findings {
		if i == p.options.Limit && i > 0 {
			p.linef("  ... and %d more; --limit 0 lists all", len(g.findings)-i)
			break
		}
		p.linef("  %s %s", p.paint(bold, place(path, finding.Line)), Printable(sentence(finding)))
		for _, value := range finding.Values {
			p.linef("      %s", Printable(value.String()))
		}
	}
}

func place(path string, line int) string {
	if line == 0 {
		return Printable(path) + ":"
	}
	return Printable(path) + ":" + strconv.Itoa(line) + ":"
}

func (p page) summary(file File) {
	name := p.paint(bold, place(file.Path, 0))
	if file.Err != nil {
		p.linef("%s %s", name, p.paint(red, "not validated"))
		return
	}
	errors, verdict := file.count(express.SeverityError), p.paint(green, "valid")
	if errors > 0 {
		verdict = p.paint(red, "invalid")
	}
	p.linef("%s %s: %s, %s; %s", name, verdict, counted(errors, "error"),
		counted(file.count(express.SeverityWarning), "warning"), workText(file.Report))
	for _, waiver := range file.Report.Waived {
		p.linef("%s %s", name, Printable(waiverText(waiver)))
	}
}

func workText(report express.Report) string {
	text := fmt.Sprintf("%s; %s run (%s)", counted(report.Instances, "instance"),
		counted(report.Rules, "rule"), counted(report.Evaluations, "evaluation"))
	if len(report.Waived) > 0 {
		text += fmt.Sprintf(", %d waived", len(report.Waived))
	}
	return text
}

func waiverText(waiver express.Waiver) string {
	return fmt.Sprintf("waived %s (%s skipped)", waiver.Rule, counted(waiver.Evaluations, "evaluation"))
}

// Lines writes each finding as "path:line: severity: #12 rack: message".
func Lines(w io.Writer, path string, findings []express.Finding) error {
	p := page{out: bufio.NewWriter(w)}
	for i := range findings {
		p.linef("%s %s: %s", place(path, findings[i].Line), findings[i].Severity, Printable(sentence(&findings[i])))
	}
	return p.out.Flush()
}
