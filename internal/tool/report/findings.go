package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/expressc/expressc/express"
)

// File is the outcome for one exchange file.
type File struct {
	Path string
	// Report is empty where Err says why the file was not validated.
	Report express.Report
	Err    error
}

// Findings writes the outcomes of validation.
func Findings(w io.Writer, files []File, options Options) error {
	switch options.Format {
	case Text:
		return findingsText(w, files, options)
	case JSON:
		return writeJSON(w, findingsJSON(files))
	case SARIF:
		return writeJSON(w, findingsSARIF(files, options))
	case JUnit:
		return findingsJUnit(w, files)
	}
	return fmt.Errorf("findings cannot be written as %q", options.Format)
}

// group is the findings of one rule, or of one kind of fault at one attribute.
type group struct {
	groupKey
	findings []*express.Finding
}

type groupKey struct {
	severity express.Severity
	kind     express.Kind
	subject  string
}

func (k groupKey) name() string {
	if k.subject == "" {
		return string(k.kind)
	}
	return string(k.kind) + " " + k.subject
}

// groups puts errors before warnings, and otherwise keeps the order of the findings.
func (f File) groups() []*group {
	var groups []*group
	byKey := make(map[groupKey]*group)
	for i := range f.Report.Findings {
		finding := &f.Report.Findings[i]
		key := groupKey{finding.Severity, finding.Kind, finding.Rule}
		if key.subject == "" && finding.Entity != "" && finding.Attribute != "" {
			key.subject = finding.Entity + "." + finding.Attribute
		}
		if byKey[key] == nil {
			byKey[key] = &group{groupKey: key}
			groups = append(groups, byKey[key])
		}
		byKey[key].findings = append(byKey[key].findings, finding)
	}
	slices.SortStableFunc(groups, func(a, b *group) int { return cmp.Compare(a.severity, b.severity) })
	return groups
}

func (f File) count(severity express.Severity) int {
	count := 0
	for i := range f.Report.Findings {
		if f.Report.Findings[i].Severity == severity {
			count++
		}
	}
	return count
}

// instanceName returns "#12 rack", or as much of that as is known.
func instanceName(finding *express.Finding) string {
	if finding.ID == 0 {
		return finding.Entity
	}
	name := "#" + strconv.FormatUint(finding.ID, 10)
	if finding.Entity != "" {
		name += " " + finding.Entity
	}
	return name
}

// sentence returns "#12 rack: message".
func sentence(finding *express.Finding) string {
	if name := instanceName(finding); name != "" {
		return name + ": " + finding.Message
	}
	return finding.Message
}

type fileJSON struct {
	Path        string        `json:"path"`
	Error       string        `json:"error,omitempty"`
	Instances   int           `json:"instances"`
	Rules       int           `json:"rules"`
	Evaluations int           `json:"evaluations"`
	Waived      []waiverJSON  `json:"waived"`
	Findings    []findingJSON `json:"findings"`
}

type waiverJSON struct {
	Rule        string `json:"rule"`
	Evaluations int    `json:"evaluations"`
}

type findingJSON struct {
	Severity  express.Severity `json:"severity"`
	Kind      express.Kind     `json:"kind"`
	Instance  uint64           `json:"instance,omitempty"`
	Entity    string           `json:"entity,omitempty"`
	Attribute string           `json:"attribute,omitempty"`
	Rule      string           `json:"rule"`
	RuleText  string           `json:"rule_text,omitempty"`
	Schema    string           `json:"schema,omitempty"`
	Line      int              `json:"line"`
	Message   string           `json:"message"`
	Values    []readingJSON    `json:"values,omitempty"`
}

type readingJSON struct {
	Instance  uint64 `json:"instance,omitempty"`
	Attribute string `json:"attribute"`
	Value     string `json:"value"`
}

type filesJSON struct {
	Files []fileJSON `json:"files"`
}

func findingsJSON(files []File) filesJSON {
	document := filesJSON{make([]fileJSON, len(files))}
	for i, file := range files {
		report := file.Report
		entry := fileJSON{
			Path: file.Path, Instances: report.Instances, Rules: report.Rules, Evaluations: report.Evaluations,
			Waived: make([]waiverJSON, len(report.Waived)), Findings: make([]findingJSON, len(report.Findings)),
		}
		if file.Err != nil {
			entry.Error = file.Err.Error()
		}
		for j, waiver := range report.Waived {
			entry.Waived[j] = waiverJSON{waiver.Rule, waiver.Evaluations}
		}
		for j, f := range report.Findings {
			entry.Findings[j] = findingJSON{
				Severity: f.Severity, Kind: f.Kind, Instance: f.ID, Entity: f.Entity, Attribute: f.Attribute,
				Rule: f.Rule, RuleText: f.RuleText, Schema: f.Schema, Line: f.Line, Message: f.Message,
			}
			for _, value := range f.Values {
				entry.Findings[j].Values = append(entry.Findings[j].Values, readingJSON{value.ID, value.Attribute, value.Value})
			}
		}
		document.Files[i] = entry
	}
	return document
}

func findingsSARIF(files []File, options Options) sarifLog {
	run := newSARIFRun(options.Version)
	invocation := sarifInvocation{ExecutionSuccessful: true}
	for _, file := range files {
		whole := fileLocation(file.Path, nil)
		notify := func(level, text string) {
			invocation.Notifications = append(invocation.Notifications, sarifNotification{level, sarifText(text), []sarifLocation{whole}})
		}
		if file.Err != nil {
			invocation.ExecutionSuccessful = false
			notify("error", file.Err.Error())
		}
		for _, waiver := range file.Report.Waived {
			notify("note", waiverText(waiver))
		}
		for i := range file.Report.Findings {
			run.add(findingSARIF(&file.Report.Findings[i], whole))
		}
	}
	run.Invocations = []sarifInvocation{invocation}
	return run.log()
}

func findingSARIF(finding *express.Finding, location sarifLocation) (sarifRule, sarifResult) {
	rule := sarifRule{ID: string(finding.Kind)}
	if finding.Rule != "" {
		rule.ID += "/" + finding.Rule
		if finding.Schema != "" {
			rule.ShortDescription = sarifText(finding.Rule + " of schema " + finding.Schema)
		}
		if finding.RuleText != "" {
			rule.FullDescription = sarifText(finding.RuleText)
		}
	}
	// GitHub wants a line even for what concerns the whole file.
	location.Physical.Region = &sarifRegion{StartLine: max(finding.Line, 1)}
	if finding.ID != 0 {
		location.Logical = []sarifLogicalLocation{{Name: "#" + strconv.FormatUint(finding.ID, 10), Kind: "object"}}
	}
	message := sentence(finding)
	for _, value := range finding.Values {
		message += "\n" + value.String()
	}
	return rule, sarifResult{Level: string(finding.Severity), Message: sarifText(message), Locations: []sarifLocation{location}}
}
