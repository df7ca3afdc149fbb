package report

import (
	"bufio"
	"encoding/xml"
	"io"
	"strings"

	"github.com/expressc/expressc/express"
)

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Skipped  int `xml:"skipped,attr"`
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
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name      string        `xml:"name,attr"`
	ClassName string        `xml:"classname,attr"`
	Failure   *junitOutcome `xml:"failure"`
	Error     *junitOutcome `xml:"error"`
	Skipped   *junitOutcome `xml:"skipped"`
	Output    string        `xml:"system-out,omitempty"`
}

type junitOutcome struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr,omitempty"`
	Details string `xml:",chardata"`
}

func (c *junitCounts) count(test junitCase) {
	c.Tests++
	switch {
	case test.Failure != nil:
		c.Failures++
	case test.Error != nil:
		c.Errors++
	case test.Skipped != nil:
		c.Skipped++
	}
}

// findingsJUnit writes a test suite for each file.
func findingsJUnit(w io.Writer, files []File) error {
	document := junitSuites{Name: "expressc validate"}
	for _, file := range files {
		suite := junitSuite{Name: file.Path, Cases: junitCases(file)}
		for i := range suite.Cases {
			suite.Cases[i].ClassName = file.Path
			suite.count(suite.Cases[i])
			document.count(suite.Cases[i])
		}
		document.Suites = append(document.Suites, suite)
	}
	text, err := xml.MarshalIndent(document, "", "  ")
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, xml.Header+string(text)+"\n")
	return err
}

// junitCases returns a case for the run itself, so that a valid file is not an
// empty suite, and one for each group of findings and each waived rule.
func junitCases(file File) []junitCase {
	if file.Err != nil {
		return []junitCase{{Name: "validation ran", Error: &junitOutcome{Message: file.Err.Error()}}}
	}
	cases := []junitCase{{Name: "validation ran", Output: workText(file.Report)}}
	for _, g := range file.groups() {
		var details strings.Builder
		p := page{out: bufio.NewWriter(&details)}
		p.group(file.Path, g)
		_ = p.out.Flush() // a strings.Builder does not fail
		if g.severity == express.SeverityWarning {
			cases = append(cases, junitCase{Name: g.name() + " (warning)", Output: details.String()})
			continue
		}
		failure := &junitOutcome{Message: counted(len(g.findings), "finding"), Type: string(g.kind), Details: details.String()}
		cases = append(cases, junitCase{Name: g.name(), Failure: failure})
	}
	for _, waiver := range file.Report.Waived {
		cases = append(cases, junitCase{Name: waiver.Rule, Skipped: &junitOutcome{Message: waiverText(waiver)}})
	}
	return cases
}
