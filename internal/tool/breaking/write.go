package breaking

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/tool/report"
)

// lines returns what changed, and then a line for each thing that it breaks.
func (c *Change) lines() []string {
	lines := []string{strings.Join(c.Facts, "; ")}
	if len(c.Facts) == 0 {
		lines[0] = "a change elsewhere alters its Go code"
	}
	if len(c.Data) > 0 {
		reasons := c.Data
		if len(c.subtypes) > 0 {
			reasons = append(slices.Clip(reasons), "it also moves the parameters of every subtype: "+listed(c.subtypes))
		}
		lines = append(lines, "Breaks data: "+strings.Join(reasons, "; "))
	}
	if len(c.Go) > 0 {
		lines = append(lines, "Breaks Go: "+strings.Join(c.Go, "; "))
	}
	return lines
}

// Message says what changed, and why that breaks what it does.
func (c *Change) Message() string { return strings.Join(c.lines(), ". ") }

// Any reports whether one of the changes breaks something.
func Any(changes []*Change) bool {
	return slices.ContainsFunc(changes, func(c *Change) bool { return len(c.Breaks()) > 0 })
}

// WriteText writes a change log, with what breaks first.
func WriteText(w io.Writer, changes []*Change) error {
	var text strings.Builder
	var data, code int
	for _, breaking := range []bool{true, false} {
		heading := map[bool]string{true: "Breaking changes", false: "Compatible changes"}[breaking]
		for _, c := range changes {
			if len(c.Breaks()) > 0 != breaking {
				continue
			}
			if heading != "" {
				text.WriteString(heading + "\n\n")
				heading = ""
			}
			lines := c.lines()
			fmt.Fprintf(&text, "- %s %s: %s\n", c.Kind, c.Name, report.Printable(lines[0]))
			for _, line := range lines[1:] {
				fmt.Fprintf(&text, "    %s\n", report.Printable(line))
			}
			data, code = data+min(len(c.Data), 1), code+min(len(c.Go), 1)
		}
		if heading == "" {
			text.WriteString("\n")
		}
	}
	switch len(changes) {
	case 0:
		text.WriteString("no changes\n")
	case 1:
		fmt.Fprintf(&text, "1 change: %d breaking data, %d breaking Go\n", data, code)
	default:
		fmt.Fprintf(&text, "%d changes: %d breaking data, %d breaking Go\n", len(changes), data, code)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// WriteJSON writes the changes as one JSON object.
func WriteJSON(w io.Writer, changes []*Change) error {
	type entry struct {
		Name    string   `json:"name"`
		Change  string   `json:"change"`
		Breaks  []string `json:"breaks"`
		Message string   `json:"message"`
		File    string   `json:"file"`
		Line    int      `json:"line"`
	}
	entries := make([]entry, len(changes))
	for i, c := range changes {
		at := c.Span.Position()
		entries[i] = entry{strings.ToLower(c.Name), c.Kind, c.Breaks(), c.Message(), at.File, at.Line}
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(struct {
		Version int     `json:"version"`
		Changes []entry `json:"changes"`
	}{1, entries})
}

// Diagnostics returns an error for each change that breaks something, at its place in the new schema.
func Diagnostics(changes []*Change) (list diag.List) {
	for _, c := range changes {
		if breaks := c.Breaks(); len(breaks) > 0 {
			list.Add(diag.Errorf(c.Span, diag.Code("breaks-"+strings.Join(breaks, "-and-")), "%s %s: %s", c.Kind, c.Name, c.Message()))
		}
	}
	return list
}
