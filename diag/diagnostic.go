package diag

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Severity tells whether a diagnostic stops the compilation.
type Severity uint8

// The severities.
const (
	Error Severity = iota
	Warning
)

// String returns "error" or "warning".
func (s Severity) String() string {
	if s == Warning {
		return "warning"
	}
	return "error"
}

// Code names a kind of diagnostic in a few lower-case words, such as
// "unknown-name". Codes are stable; the wording of messages is not.
type Code string

// Diagnostic is one thing that is wrong with the input.
type Diagnostic struct {
	Severity Severity
	Code     Code
	Message  string
	// Span is the zero Span for a fault that is in no file.
	Span Span
	// Related holds the other places involved, and notes that have no place.
	Related []Related
	// Suggestion is the text that the author probably meant, or "".
	Suggestion string
}

// Related is a note on a diagnostic. Its Span may be zero.
type Related struct {
	Span    Span
	Message string
}

// Errorf returns an error diagnostic.
func Errorf(span Span, code Code, format string, args ...any) Diagnostic {
	return Diagnostic{Severity: Error, Code: code, Span: span, Message: fmt.Sprintf(format, args...)}
}

// Warningf returns a warning diagnostic.
func Warningf(span Span, code Code, format string, args ...any) Diagnostic {
	return Diagnostic{Severity: Warning, Code: code, Span: span, Message: fmt.Sprintf(format, args...)}
}

// WithNote returns the diagnostic with one more related place or note.
func (d Diagnostic) WithNote(span Span, format string, args ...any) Diagnostic {
	d.Related = append(slices.Clip(d.Related), Related{Span: span, Message: fmt.Sprintf(format, args...)})
	return d
}

// WithSuggestion returns the diagnostic with a "did you mean". An empty
// suggestion shows nothing.
func (d Diagnostic) WithSuggestion(suggestion string) Diagnostic {
	d.Suggestion = suggestion
	return d
}

// FullMessage returns the message followed by the suggestion, if there is one.
func (d Diagnostic) FullMessage() string {
	if d.Suggestion == "" {
		return d.Message
	}
	return d.Message + "; did you mean " + d.Suggestion + "?"
}

// String returns "file:line:column: severity: message [code]".
func (d Diagnostic) String() string {
	return place(d.Span) + d.Severity.String() + ": " + harmless(d.FullMessage()) + " [" + string(d.Code) + "]"
}

// List is the diagnostics of a run.
type List []Diagnostic

// Add appends diagnostics to the list.
func (l *List) Add(diagnostics ...Diagnostic) { *l = append(*l, diagnostics...) }

// Count returns the number of diagnostics of a severity.
func (l List) Count(severity Severity) int {
	count := 0
	for i := range l {
		if l[i].Severity == severity {
			count++
		}
	}
	return count
}

// HasErrors reports whether the list holds anything worse than a warning.
func (l List) HasErrors() bool { return l.Count(Error) > 0 }

// Sort orders the list by file name and position, and drops exact repeats.
func (l *List) Sort() {
	slices.SortStableFunc(*l, compare)
	*l = slices.CompactFunc(*l, func(a, b Diagnostic) bool { return compare(a, b) == 0 })
}

func compare(a, b Diagnostic) int {
	return cmp.Or(
		cmp.Compare(a.Span.File.Name(), b.Span.File.Name()),
		cmp.Compare(a.Span.Start, b.Span.Start),
		cmp.Compare(a.Severity, b.Severity),
		cmp.Compare(a.Code, b.Code),
		cmp.Compare(a.Message, b.Message),
	)
}

// Err returns nil if the list holds no error, and otherwise the list itself,
// which errors.As can take out again.
func (l List) Err() error {
	if !l.HasErrors() {
		return nil
	}
	return l
}

// Error returns a line for each error in the list, with those of its notes that have no place.
func (l List) Error() string {
	var lines []string
	for _, d := range l {
		if d.Severity == Error {
			line := d.String()
			for _, note := range d.Related {
				if note.Span.File == nil {
					line += " (" + harmless(note.Message) + ")"
				}
			}
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}
