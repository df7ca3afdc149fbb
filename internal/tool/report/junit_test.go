package report_test

import (
	"encoding/xml"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/testutil/program"
	"github.com/expressc/expressc/internal/tool/report"
)

type junit struct {
	Tests    int  `xml:"tests,attr"`
	Failures int  `xml:"failures,attr"`
	Errors   int  `xml:"errors,attr"`
	Skipped  *int `xml:"skipped,attr"`
	Suites   []struct {
		Name     string `xml:"name,attr"`
		Failures int    `xml:"failures,attr"`
		Skipped  int    `xml:"skipped,attr"`
		Cases    []struct {
			Name    string `xml:"name,attr"`
			Failure string `xml:"failure"`
		} `xml:"testcase"`
	} `xml:"testsuite"`
}

func TestJUnit(t *testing.T) {
	var got junit
	require.NoError(t, xml.Unmarshal([]byte(findingsAs(t, files(), report.Options{Format: report.JUnit, Limit: 1})), &got))
	assert.Equal(t, []int{7, 2, 1, 1}, []int{got.Tests, got.Failures, got.Errors, got.Suites[0].Skipped})
	assert.Nil(t, got.Skipped, "junit-10.xsd has no such attribute")
	require.Len(t, got.Suites, 3)
	assert.Equal(t, 2, got.Suites[0].Failures)
	assert.Equal(t, "where rack.w1", got.Suites[0].Cases[1].Name)
	assert.Contains(t, got.Suites[0].Cases[1].Failure, "a.stp:9: #13 rack: the rule is false\n      #13.depth = 10.")
	assert.Len(t, got.Suites[1].Cases, 1)
}

func TestJUnitSkipsWhatIsExcused(t *testing.T) {
	var got junit
	require.NoError(t, xml.Unmarshal([]byte(findingsAs(t, []report.File{gated()}, report.Options{Format: report.JUnit})), &got))
	assert.Equal(t, []int{2, 3}, []int{got.Suites[0].Failures, got.Suites[0].Skipped})
}

func TestJUnitAgreesWithItsSchema(t *testing.T) {
	schema := os.Getenv("EXPRESSC_JUNIT_SCHEMA")
	if schema == "" {
		t.Skip("EXPRESSC_JUNIT_SCHEMA does not name a copy of junit-10.xsd")
	}
	fits := func(document string) error {
		xmllint := exec.CommandContext(t.Context(), program.Find(t, "xmllint"), "--nonet", "--noout", "--schema", schema, "-")
		xmllint.Stdin = strings.NewReader(document)
		if output, err := xmllint.CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, output)
		}
		return nil
	}
	long := express.Finding{Severity: express.SeverityError, Message: strings.Repeat("x", 1000)}
	huge := report.File{Report: express.Report{Findings: slices.Repeat([]express.Finding{long}, 11_000)}}
	for _, some := range [][]report.File{nil, files(), hostile(), {gated()}, {huge}} {
		document := findingsAs(t, some, report.Options{Format: report.JUnit, Excused: true})
		require.NoError(t, fits(document))
		require.Error(t, fits(strings.Replace(document, "<testsuites ", `<testsuites skipped="0" `, 1)))
	}
}
