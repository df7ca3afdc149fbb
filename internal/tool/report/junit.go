package report

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"strings"

	"github.com/expressc/expressc/internal/support/phrase"
)

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	Name    string   `xml:"name,attr"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	// Jenkins's junit-10.xsd has this count on a suite, but not on the suites.
	Skipped int         `xml:"skipped,attr"`
	Cases   []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name      string        `xml:"name,attr"`
	ClassName string        `xml:"classname,attr"`
	Failure   *junitOutcome `xml:"failure"`
	Error     *junitOutcome `xml:"error"`
	Skipped   *junitOutcome `xml:"skipped"`
	Output    *junitOutcome `xml:"system-out"`
}

type junitOutcome struct {
	Message, Type, Details string
}

// MarshalXML puts empty comments into a long text, since libxml2 refuses a run of more than 10 MB.
func (o *junitOutcome) MarshalXML(encoder *xml.Encoder, start xml.StartElement) error {
	const longestRun = 1 << 20
	for _, attribute := range [][2]string{{"message", o.Message}, {"type", o.Type}} {
		if attribute[1] != "" {
			start.Attr = append(start.Attr, xml.Attr{Name: xml.Name{Local: attribute[0]}, Value: attribute[1]})
		}
	}
	err, run := encoder.EncodeToken(start), 0
	for line := range strings.Lines(o.Details) {
		if run += len(line); run > longestRun {
			err, run = cmp.Or(err, encoder.EncodeToken(xml.Comment(" "))), 0
		}
		err = cmp.Or(err, encoder.EncodeToken(xml.CharData(line)))
	}
	return cmp.Or(err, encoder.EncodeToken(start.End()))
}

func (c *junitCounts) count(test junitCase) {
	c.Tests++
	switch {
	case test.Failure != nil:
		c.Failures++
	case test.Error != nil:
		c.Errors++
	}
}

// findingsJUnit writes a test suite for each file.
func findingsJUnit(out *bufio.Writer, files []File, options Options) error {
	options.Color = false
	document, rules := junitSuites{Name: "expressc validate"}, reflowed{}
	for i := range files {
		suite := junitSuite{Name: files[i].Path, Cases: junitCases(&files[i], options, rules)}
		for j, test := range suite.Cases {
			suite.Cases[j].ClassName = suite.Name
			suite.count(test)
			document.count(test)
			if test.Skipped != nil {
				suite.Skipped++
			}
		}
		document.Suites = append(document.Suites, suite)
	}
	_, _ = out.WriteString(xml.Header)
	encoder := xml.NewEncoder(out)
	encoder.Indent("", "  ")
	if err := encoder.Encode(document); err != nil {
		return err
	}
	return out.WriteByte('\n')
}

// junitCases returns a case for the run itself, so that a valid file is not an
// empty suite, and one for each group of findings and each waived rule.
func junitCases(file *File, options Options, rules reflowed) []junitCase {
	if file.Err != nil {
		return []junitCase{{Name: "validation ran", Error: &junitOutcome{Message: file.Err.Error(), Details: file.Diagnostics.Error()}}}
	}
	summary := phrase.Joined("\n", file.workText(), strings.Join(file.remarks(options), "\n"))
	cases := []junitCase{{Name: "validation ran", Output: &junitOutcome{Details: summary}}}
	if cause := file.wrongSchema(); cause != "" {
		cases = append(cases, junitCase{Name: "wrong schema", Failure: &junitOutcome{Message: cause, Type: "structure", Details: cause}})
	}
	var asGiven *spelling // a service follows a case from run to run by its name
	for _, g := range file.groups {
		var details strings.Builder
		if len(g.findings) > 0 {
			p := page{bufio.NewWriter(&details), options, rules}
			p.group(file, g)
			_ = p.out.Flush() // a strings.Builder does not fail
		}
		outcome := &junitOutcome{Message: phrase.Counted(g.count, "finding"), Type: string(g.kind), Details: details.String()}
		switch name := asGiven.title(g); g.standing {
		case standsAsError:
			cases = append(cases, junitCase{Name: name, Failure: outcome})
		case standsAsWarning:
			cases = append(cases, junitCase{Name: name + " (warning)", Output: &junitOutcome{Details: outcome.Details}})
		case standsExcused:
			outcome.Message += " excused by " + file.excuser(g.excused)
			cases = append(cases, junitCase{Name: name + " (excused by the " + string(g.excused) + ")", Skipped: outcome})
		}
	}
	for _, waiver := range file.Report.Waived {
		cases = append(cases, junitCase{Name: waiver.Rule, Skipped: &junitOutcome{Message: file.waiverText(waiver)}})
	}
	return cases
}
