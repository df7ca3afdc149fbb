package report

import (
	"fmt"
	"io"

	"github.com/expressc/expressc/diag"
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
	_, err := fmt.Fprintf(w, "%s, %s\n", counted(list.Count(diag.Error), "error"), counted(list.Count(diag.Warning), "warning"))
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
	var document struct {
		Diagnostics []diagnosticJSON `json:"diagnostics"`
	}
	document.Diagnostics = make([]diagnosticJSON, len(list))
	for i, d := range list {
		entry := diagnosticJSON{
			placeJSON: placeOf(d.Span), Severity: d.Severity.String(), Code: d.Code,
			Message: d.FullMessage(), Suggestion: d.Suggestion,
		}
		for _, note := range d.Related {
			entry.Related = append(entry.Related, noteJSON{placeOf(note.Span), note.Message})
		}
		document.Diagnostics[i] = entry
	}
	return writeJSON(w, document)
}

func diagnosticsSARIF(list diag.List, options Options) sarifLog {
	run := newSARIFRun(options.Version)
	for _, d := range list {
		message := d.FullMessage()
		var related []sarifLocation
		for _, note := range d.Related {
			if note.Span.File == nil {
				message += "\n" + note.Message
				continue
			}
			location := spanLocation(note.Span)
			location.ID, location.Message = len(related)+1, sarifText(note.Message)
			related = append(related, location)
		}
		result := sarifResult{Level: d.Severity.String(), Message: sarifText(message), RelatedLocations: related}
		if d.Span.File != nil {
			result.Locations = []sarifLocation{spanLocation(d.Span)}
		}
		run.add(sarifRule{ID: string(d.Code)}, result)
	}
	return run.log()
}

func spanLocation(span diag.Span) sarifLocation {
	place := placeOf(span)
	return fileLocation(place.File, &sarifRegion{place.Line, place.Column, place.EndLine, place.EndColumn})
}
