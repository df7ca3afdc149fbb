package report

import (
	"bufio"
	"cmp"
	"fmt"
	"strings"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/support/phrase"
)

// kindDescriptions say what a finding of each kind means.
var kindDescriptions = map[express.Kind]string{
	express.KindSyntax:     "The text of the file departs from ISO 10303-21, the format of exchange files.",
	express.KindStructure:  "An instance or a value does not fit its declaration in the schema.",
	express.KindSubtype:    "An instance combines entities in a way that the schema forbids.",
	express.KindInverse:    "Too few or too many instances refer to an instance.",
	express.KindUnique:     "An instance repeats the key of an earlier one.",
	express.KindWhere:      "An instance or a value breaks a rule of its entity or type.",
	express.KindRule:       "The file breaks a rule that concerns all its instances together.",
	express.KindEvaluation: "A rule could not be evaluated, so it is not known to hold.",
}

func findingsSARIF(out *bufio.Writer, files []File, options Options) error {
	run := newSARIFRun(options.Version)
	shares, rules := shareOut(files, maxSARIFResults), reflowed{}
	for i := range files {
		file := &files[i]
		whole := fileLocation(file.Path, nil)
		notify := func(level, text string) { run.notify(level, text, whole) }
		if file.Err != nil {
			run.invocation().ExecutionSuccessful = false
			notify("error", file.Err.Error())
		}
		for _, d := range file.Diagnostics {
			run.notify(d.Severity.String(), d.FullMessage(), diagnosticLocation(d))
		}
		if cause := file.wrongSchema(); cause != "" {
			notify("error", "wrong schema: "+cause)
		}
		if file.Edition != "" {
			notify("note", "schema "+file.Edition)
		}
		for _, waiver := range file.Report.Waived {
			notify("note", file.waiverText(waiver))
		}
		for _, remark := range file.remarks(options) {
			notify("note", remark)
		}
		for _, g := range file.groups {
			if len(g.findings) == 0 {
				continue
			}
			rule := findingRule(file.names, g.findings[0], rules)
			for _, finding := range g.findings[:shares[g]] {
				run.add(rule, findingResult(file, finding, rules, options), cmp.Or(finding.Fingerprint, finding.Message))
			}
			if cut := g.count - shares[g]; cut > 0 {
				notify("warning", fmt.Sprintf("%s: %d of %s are left out, %s", file.names.title(g), cut, phrase.Counted(g.count, "finding"), whyCut))
			}
		}
	}
	run.invocation()
	return writeJSON(out, run.log())
}

func findingRule(names *spelling, finding *express.Finding, rules reflowed) sarifRule {
	meaning := cmp.Or(kindDescriptions[finding.Kind], string(finding.Kind))
	if finding.Rule == "" {
		return newSARIFRule(string(finding.Kind), meaning, meaning, meaning)
	}
	short := phrase.Joined(" of schema ", names.rule(finding.Rule), finding.Schema)
	text := rules.of(finding.RuleText)
	help := phrase.Joined("\n\n", meaning, phrase.When(text != "", phrase.Joined(" ", "The rule", origin(finding))+":\n"+text))
	return newSARIFRule(string(finding.Kind)+"/"+finding.Rule, short, cmp.Or(text, meaning), help)
}

func findingResult(file *File, finding *express.Finding, rules reflowed, options Options) sarifResult {
	lines := []string{file.names.sentence(finding)}
	for _, part := range rules.falseParts(finding) {
		lines = append(lines, "FALSE: "+part)
	}
	for _, value := range finding.Values {
		lines = append(lines, file.names.reading(value))
	}
	if finding.Erratum != nil {
		lines = append(lines, erratumText(*finding.Erratum))
	}
	result := sarifResult{Level: string(finding.Severity), Locations: []sarifLocation{instanceLocation(file.Path, finding.Line, finding.ID)}}
	offenders := listedOffenders(finding, options)
	for i := range offenders[:min(len(offenders), maxSARIFLocations)] {
		location := instanceLocation(file.Path, offenders[i].Line, offenders[i].ID)
		if i == 0 && finding.Line == 0 {
			result.Locations[0] = location
		}
		location.ID, location.Message = i+1, sarifText(file.names.offender(&offenders[i]))
		result.RelatedLocations = append(result.RelatedLocations, location)
	}
	if cut := len(offenders) - maxSARIFLocations; cut > 0 {
		lines = append(lines, fmt.Sprintf("%d of %s are left out; --format json lists all", cut, phrase.Counted(len(offenders), "offender")))
	}
	result.Message = sarifText(strings.Join(lines, "\n"))
	// GitHub shows a related location only if the message links to it.
	for _, location := range result.RelatedLocations {
		result.Message.Text += fmt.Sprintf("\n[%s](%d)", sarifLinkEscapes.Replace(location.Message.Text), location.ID)
	}
	switch standingOf(finding) {
	case standsExcused:
		result.Suppressions = []sarifSuppression{{"external", "excused by " + file.excuser(finding.Excused)}}
		result.Level = "note"
	case standsOrdinary:
		result.Level = "note"
	}
	return result
}

func instanceLocation(path string, line int, id uint64) sarifLocation {
	// GitHub wants a line even for what concerns the whole file.
	location := fileLocation(path, &sarifRegion{StartLine: max(line, 1)})
	if id != 0 {
		location.Logical = []sarifLogicalLocation{{Name: number(id), Kind: "object"}}
	}
	return location
}
