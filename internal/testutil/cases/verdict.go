package cases

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/expressc/expressc/express"
)

// Verdicts returns the errors among findings as "want" lists them, sorted and each once.
func Verdicts(findings []express.Finding) []string {
	var verdicts []string
	for _, f := range findings {
		if f.Severity != express.SeverityError {
			continue
		}
		verdict := "- " + string(f.Kind)
		if f.ID != 0 {
			verdict = "#" + strconv.FormatUint(f.ID, 10) + " " + string(f.Kind)
		}
		if f.Kind == express.KindWhere || f.Kind == express.KindUnique || f.Kind == express.KindRule {
			verdict += " " + f.Rule
		}
		verdicts = append(verdicts, verdict)
	}
	slices.Sort(verdicts)
	return slices.Compact(verdicts)
}

// Judge says how findings differ from the case's Want and Says, or returns nil.
func (c Case) Judge(findings []express.Finding) error {
	got := Verdicts(findings)
	var missing []string
	unexpected := slices.Clone(got)
	for _, line := range c.Want {
		verdict, optional := strings.CutPrefix(strings.Join(strings.Fields(line), " "), "?")
		unexpected = slices.DeleteFunc(unexpected, func(each string) bool { return each == verdict || verdict == "some" })
		if verdict == "some" && len(got) > 0 || verdict == "none" || optional {
			continue
		}
		if !slices.Contains(got, verdict) {
			missing = append(missing, verdict)
		}
	}
	var said strings.Builder
	for _, f := range findings {
		fmt.Fprintln(&said, f, f.Values)
	}
	for _, text := range c.Says {
		if !strings.Contains(said.String(), text) {
			missing = append(missing, text)
		}
	}
	if len(missing)+len(unexpected) > 0 {
		return fmt.Errorf("missing %q, unexpected %q, in:\n%s", missing, unexpected, &said)
	}
	return nil
}
