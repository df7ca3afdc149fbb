package diff

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
)

// A Result is the changes from one file to another.
type Result struct {
	Old, New string
	Changes  []Change
}

func (r Result) count(what string) (count int) {
	for i := range r.Changes {
		if r.Changes[i].Change == what {
			count++
		}
	}
	return count
}

// WriteJSON writes every change, with its values whole.
func (r Result) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(struct {
		Version int      `json:"version"`
		Old     string   `json:"old"`
		New     string   `json:"new"`
		Changed int      `json:"changed"`
		Removed int      `json:"removed"`
		Added   int      `json:"added"`
		Changes []Change `json:"changes"`
	}{1, r.Old, r.New, r.count(Changed), r.count(Removed), r.count(Added), append([]Change{}, r.Changes...)})
}

// What text shows of a long value.
const (
	shownCharacters = 160
	shownElements   = 10
)

// WriteText writes nothing if there are no changes. It counts the parts of
// what was added or removed without listing them, and cuts long values short.
func (r Result) WriteText(w io.Writer) error {
	if len(r.Changes) == 0 {
		return nil
	}
	for i := range r.Changes {
		if change := &r.Changes[i]; change.PartOf == 0 {
			if _, err := io.WriteString(w, change.text()); err != nil {
				return err
			}
		}
	}
	_, err := fmt.Fprintf(w, "%d changed, %d removed, %d added\n", r.count(Changed), r.count(Removed), r.count(Added))
	return err
}

func (c *Change) text() string {
	at := c.instance()
	number, entity := "#"+strconv.FormatUint(at.ID, 10), at.Entity
	if c.Change == Changed && c.Old.ID != at.ID {
		number = fmt.Sprintf("#%d -> %s", c.Old.ID, number)
	}
	if c.Change == Changed && !strings.EqualFold(c.Old.Entity, entity) {
		entity = c.Old.Entity + " -> " + entity
	}
	lines := []string{strings.TrimSpace(fmt.Sprintf("%s %s %s %s", c.Change, number, entity, at.Label)) + fmt.Sprintf(" (line %d)", at.Line)}
	if c.Record != "" {
		lines = append(lines, "  "+cut(c.Record, 0))
	}
	if c.parts > 0 {
		lines = append(lines, fmt.Sprintf("  and %d more that it refers to", c.parts))
	}
	for _, a := range c.Attributes {
		lines = append(lines, a.lines()...)
	}
	for i, line := range lines {
		lines[i] = escaped(line)
	}
	return strings.Join(lines, "\n") + "\n"
}

func (a Attribute) lines() []string {
	if a.Elements == nil {
		return []string{"  " + a.Name + ": " + transition(a.Old, a.New)}
	}
	var lines []string
	for i, e := range a.Elements {
		name := "  " + a.Name
		if i == shownElements {
			return append(lines, fmt.Sprintf("%s: and %d more", name, len(a.Elements)-i))
		}
		if e.Position > 0 {
			name += "[" + strconv.Itoa(e.Position) + "]"
		}
		switch {
		case e.Old == "":
			lines = append(lines, name+": + "+cut(e.New, 0))
		case e.New == "":
			lines = append(lines, name+": - "+cut(e.Old, 0))
		default:
			lines = append(lines, name+": "+transition(e.Old, e.New))
		}
	}
	return lines
}

// transition shows two values, and of long ones the place where they part.
func transition(old, current string) string {
	if old == current {
		return old + " -> " + current + " (the number now means another instance)"
	}
	a, b, common := []rune(old), []rune(current), 0
	for common < min(len(a), len(b)) && a[common] == b[common] {
		common++
	}
	from := 0
	if max(len(a), len(b)) > shownCharacters {
		from = max(0, common-shownCharacters/4)
	}
	return cut(old, from) + " -> " + cut(current, from)
}

func cut(text string, from int) string {
	characters := []rune(text)[from:]
	if text = string(characters); len(characters) > shownCharacters {
		text = string(characters[:shownCharacters]) + "..."
	}
	if from > 0 {
		return "..." + text
	}
	return text
}

// escaped spells out what cannot be seen, since that may be the very difference.
func escaped(line string) string {
	var out strings.Builder
	for _, c := range line {
		if unicode.IsPrint(c) {
			out.WriteRune(c)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(c), "'"))
		}
	}
	return out.String()
}
