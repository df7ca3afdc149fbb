package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/support/phrase"
)

// Diagnostics writes a compiler's diagnostics. As text, an empty list is no output at all.
func Diagnostics(w io.Writer, list diag.List, options Options) error {
	switch options.Format {
	case Text:
		return diagnosticsText(w, list, options)
	case JSON:
		return diagnosticsJSON(w, list)
	case SARIF:
		return writeJSON(w, diagnosticsSARIF(list, options))
	}
	return fmt.Errorf("diagnostics cannot be written as %q", options.Format)
}

func diagnosticsText(w io.Writer, list diag.List, options Options) error {
	if len(list) == 0 {
		return nil
	}
	if err := (diag.Renderer{Color: options.Color}).Render(w, list...); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, "%s, %s\n", phrase.Counted(list.Count(diag.Error), "error"), phrase.Counted(list.Count(diag.Warning), "warning"))
	return err
}

type placeJSON struct {
	File      string `json:"file"`
	Line      int    `json:"line"`
	Column    int    `json:"column"`
	EndLine   int    `json:"end_line"`
	EndColumn int    `json:"end_column"`
}

type noteJSON struct {
	placeJSON
	Message string `json:"message"`
}

type diagnosticJSON struct {
	placeJSON
	Severity   string     `json:"severity"`
	Code       diag.Code  `json:"code"`
	Message    string     `json:"message"`
	Suggestion string     `json:"suggestion,omitempty"`
	Related    []noteJSON `json:"related,omitempty"`
}

func placeOf(span diag.Span) placeJSON {
	start, end := span.Position(), span.EndPosition()
	return placeJSON{start.File, start.Line, start.Column, end.Line, end.Column}
}

func diagnosticsJSON(w io.Writer, list diag.List) error {
	return writeJSON(w, struct {
		Diagnostics []diagnosticJSON `json:"diagnostics"`
	}{diagnosticsAsJSON(list)})
}

func diagnosticsAsJSON(list diag.List) []diagnosticJSON {
	entries := make([]diagnosticJSON, len(list))
	for i, d := range list {
		entries[i] = diagnosticJSON{
			placeJSON: placeOf(d.Span), Severity: d.Severity.String(), Code: d.Code,
			Message: d.FullMessage(), Suggestion: d.Suggestion,
		}
		for _, note := range d.Related {
			entries[i].Related = append(entries[i].Related, noteJSON{placeOf(note.Span), note.Message})
		}
	}
	return entries
}

func diagnosticsSARIF(list diag.List, options Options) sarifLog {
	run := newSARIFRun(options.Version)
	if cut := len(list) - maxSARIFResults; cut > 0 {
		run.notify("warning", fmt.Sprintf("%d of %s are left out, %s", cut, phrase.Counted(len(list), "diagnostic"), whyCut))
		errorsFirst := func(a, b diag.Diagnostic) int { return cmp.Compare(a.Severity, b.Severity) }
		list = slices.SortedStableFunc(slices.Values(list), errorsFirst)[:maxSARIFResults]
	}
	for _, d := range list {
		message := d.FullMessage()
		var related []sarifLocation
		for _, note := range d.Related {
			if note.Span.File == nil || len(related) == maxSARIFLocations {
				message += "\n" + note.Message
				continue
			}
			location := spanLocation(note.Span)
			location.ID, location.Message = len(related)+1, sarifText(note.Message)
			related = append(related, location)
		}
		code := string(d.Code)
		meaning := "What expressc reports of an EXPRESS schema as " + code + "."
		rule := newSARIFRule(code, strings.ReplaceAll(code, "-", " "), meaning, meaning+" The manual lists each code with an example.")
		run.add(rule, sarifResult{
			Level: d.Severity.String(), Message: sarifText(message), Locations: []sarifLocation{diagnosticLocation(d)}, RelatedLocations: related,
		}, d.Message)
	}
	return run.log()
}

// diagnosticLocation is never empty, since GitHub drops a result that has no
// place. What is in no file, such as a missing root, is put at the working directory.
func diagnosticLocation(d diag.Diagnostic) sarifLocation {
	if d.Span.File != nil {
		return spanLocation(d.Span)
	}
	if i := slices.IndexFunc(d.Related, func(note diag.Related) bool { return note.Span.File != nil }); i >= 0 {
		return spanLocation(d.Related[i].Span)
	}
	return fileLocation(".", &sarifRegion{StartLine: 1})
}

func spanLocation(span diag.Span) sarifLocation {
	place := placeOf(span)
	return fileLocation(place.File, &sarifRegion{place.Line, place.Column, place.EndLine, place.EndColumn})
}
