package report

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"
)

// The part of OASIS SARIF 2.1.0 that we write. Section numbers are that standard's.

const sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

type sarifLog struct {
	Schema  string      `json:"$schema"`
	Version string      `json:"version"`
	Runs    []*sarifRun `json:"runs"`
}

type sarifRun struct {
	Tool struct {
		Driver struct {
			Name    string      `json:"name"`
			Version string      `json:"version,omitempty"`
			Rules   []sarifRule `json:"rules"`
		} `json:"driver"`
	} `json:"tool"`
	Invocations []sarifInvocation `json:"invocations,omitempty"`
	ColumnKind  string            `json:"columnKind"`
	Results     []sarifResult     `json:"results"`

	ruleIndex map[string]int
}

type sarifRule struct {
	ID               string        `json:"id"`
	ShortDescription *sarifMessage `json:"shortDescription,omitempty"`
	FullDescription  *sarifMessage `json:"fullDescription,omitempty"`
}

type sarifInvocation struct {
	ExecutionSuccessful bool                `json:"executionSuccessful"`
	Notifications       []sarifNotification `json:"toolExecutionNotifications,omitempty"`
}

type sarifNotification struct {
	Level     string          `json:"level"`
	Message   *sarifMessage   `json:"message"`
	Locations []sarifLocation `json:"locations,omitempty"`
}

type sarifResult struct {
	RuleID           string          `json:"ruleId"`
	RuleIndex        int             `json:"ruleIndex"`
	Level            string          `json:"level"`
	Message          *sarifMessage   `json:"message"`
	Locations        []sarifLocation `json:"locations,omitempty"`
	RelatedLocations []sarifLocation `json:"relatedLocations,omitempty"`
}

type sarifMessage struct {
	Text string `json:"text"`
}

type sarifLocation struct {
	ID       int `json:"id,omitempty"`
	Physical struct {
		Artifact struct {
			URI string `json:"uri"`
		} `json:"artifactLocation"`
		Region *sarifRegion `json:"region,omitempty"`
	} `json:"physicalLocation"`
	Logical []sarifLogicalLocation `json:"logicalLocations,omitempty"`
	Message *sarifMessage          `json:"message,omitempty"`
}

type sarifLogicalLocation struct {
	Name string `json:"name"`
	Kind string `json:"kind"`
}

type sarifRegion struct {
	StartLine   int `json:"startLine"`
	StartColumn int `json:"startColumn,omitempty"`
	EndLine     int `json:"endLine,omitempty"`
	EndColumn   int `json:"endColumn,omitempty"`
}

func newSARIFRun(version string) *sarifRun {
	run := &sarifRun{ColumnKind: "unicodeCodePoints", Results: []sarifResult{}, ruleIndex: map[string]int{}}
	run.Tool.Driver.Name, run.Tool.Driver.Version, run.Tool.Driver.Rules = "expressc", version, []sarifRule{}
	return run
}

// add records a result, and its rule if that is new.
func (r *sarifRun) add(rule sarifRule, result sarifResult) {
	index, known := r.ruleIndex[rule.ID]
	if !known {
		index = len(r.Tool.Driver.Rules)
		r.ruleIndex[rule.ID] = index
		r.Tool.Driver.Rules = append(r.Tool.Driver.Rules, rule)
	}
	result.RuleID, result.RuleIndex = rule.ID, index
	r.Results = append(r.Results, result)
}

func (r *sarifRun) log() sarifLog {
	return sarifLog{Schema: sarifSchema, Version: "2.1.0", Runs: []*sarifRun{r}}
}

// In a message, braces mark placeholders (3.11.5) and "[text](target)" is a link (3.11.6).
var sarifEscapes = strings.NewReplacer("{", "{{", "}", "}}", "](", "] (")

func sarifText(text string) *sarifMessage { return &sarifMessage{sarifEscapes.Replace(text)} }

func fileLocation(path string, region *sarifRegion) sarifLocation {
	var location sarifLocation
	location.Physical.Artifact.URI, location.Physical.Region = fileURI(path), region
	return location
}

// fileURI returns a relative reference for a file below the working directory,
// since code-scanning services match those against the repository.
func fileURI(path string) string {
	if filepath.IsAbs(path) {
		if here, err := os.Getwd(); err == nil {
			if relative, err := filepath.Rel(here, path); err == nil && filepath.IsLocal(relative) {
				path = relative
			}
		}
	}
	uri := url.URL{Path: filepath.ToSlash(filepath.Clean(path))}
	if filepath.IsAbs(path) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(uri.Path, "/")
	}
	return uri.String()
}
