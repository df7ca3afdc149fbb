package reader

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// longestShortName is the length that ISO 10303 holds its short names to.
const longestShortName = 6

// ShortNames gives the full name for each short one, both in upper case.
type ShortNames map[string]string

// ParseShortNames reads lines of the form CARTESIAN_POINT,CRTPNT.
func ParseShortNames(table []byte) (ShortNames, error) {
	names := ShortNames{}
	text := strings.ReplaceAll(newCharset(string(table), nil).text, "\r\n", "\n")
	for i, line := range strings.Split(strings.ReplaceAll(text, "\r", "\n"), "\n") {
		line, _, _ = strings.Cut(line, "#")
		fields := strings.FieldsFunc(strings.ToUpper(line), func(r rune) bool { return r <= ' ' || strings.ContainsRune(`,;"`, r) })
		if len(fields) == 0 {
			continue
		}
		if len(fields) < 2 || !isName(fields[0]) || !isName(fields[1]) {
			return nil, fmt.Errorf("line %d of the table of short names is not of the form CARTESIAN_POINT,CRTPNT: %s", i+1, excerpt(line))
		}
		full, short := fields[0], fields[1]
		if len(short) > len(full) {
			full, short = short, full
		}
		if other := names[short]; other != "" && other != full {
			return nil, fmt.Errorf("line %d of the table of short names gives %s to %s, but it stands for %s", i+1, short, full, other)
		}
		names[short] = full
	}
	return names, nil
}

func isName(text string) bool {
	c := cursor{text: text}
	return startsName(c.peek()) && c.name() == text
}

// shortNames are the tables of one reading, which all its goroutines share.
type shortNames struct {
	tables func() []ShortNames
	err    error
}

func newShortNames(sources []func() (ShortNames, error)) *shortNames {
	s := &shortNames{}
	s.tables = sync.OnceValue(func() (tables []ShortNames) {
		for _, source := range sources {
			table, err := source()
			tables, s.err = append(tables, table), errors.Join(s.err, err)
		}
		return tables
	})
	return s
}

// expand returns the name in the schema that a keyword is short for, or else the keyword.
func (n *names) expand(keyword string) string {
	if len(n.schema.Named(keyword)) > 0 || keyword[0] == '!' {
		return keyword
	}
	for _, table := range n.short.tables() {
		if full := table[strings.ToUpper(keyword)]; full != "" && len(n.schema.Named(full)) > 0 {
			return full
		}
	}
	return keyword
}

// noteShortNames gives one message for a file that has short names and no table,
// in place of one for each instance.
func (r *reading) noteShortNames() {
	const mostTried = 2000 // keywords: more than any schema has entities
	count, verdicts := 0, map[string]bool{}
	var first *impl.Object
	var example string
	for _, b := range r.batches {
		for _, each := range b.extras {
			i := slices.IndexFunc(each.surplus, func(s impl.Surplus) bool {
				if _, tried := verdicts[s.Keyword]; !s.Known && !tried && len(verdicts) < mostTried {
					verdicts[s.Keyword] = abbreviatesAnEntity(s.Keyword, r.schema)
				}
				return !s.Known && verdicts[s.Keyword]
			})
			if i >= 0 {
				count, first, example = count+1, cmp.Or(first, each.object), cmp.Or(example, each.surplus[i].Keyword)
			}
		}
	}
	if count == 0 || 2*count < len(r.index.objects) || hasLongNames(r.index.objects) {
		return
	}
	r.source.Abbreviated = true
	r.log.forget(unorderedParts | omittedPart) // only the full names could tell
	r.log.problems = append(r.log.problems, impl.Problem{
		Structure: true, ID: first.ID(), Line: first.Line(),
		Message: fmt.Sprintf("the file has short names for its entities, such as %s, so it cannot be checked without their table: "+
			"put a .sn file with lines such as CARTESIAN_POINT,CRTPNT beside the schema, or name it with -I (in Go, part21.WithShortNames)", example),
	})
}

// hasLongNames reports whether a tenth of the instances are of entities that a file of short names would abbreviate.
func hasLongNames(objects []*impl.Object) bool {
	long := 0
	for _, o := range objects {
		if slices.ContainsFunc(o.Shape().Leaves, func(e *impl.Entity) bool { return len(e.Keyword) > longestShortName && e.ShortName == "" }) {
			long++
		}
	}
	return 10*long >= len(objects)
}

// abbreviatesAnEntity reports whether a keyword is the first letter of an
// entity's name and some of the others, in order, as short names are. The
// start of a name is more likely an entity of its own.
func abbreviatesAnEntity(keyword string, schema *impl.Schema) bool {
	const shortest = 3
	if len(keyword) < shortest || len(keyword) > longestShortName || strings.Contains(keyword, "_") {
		return false
	}
	letters := strings.TrimRight(keyword, "0123456789") // a digit tells two apart
	return slices.ContainsFunc(schema.Entities(), func(e *impl.Entity) bool {
		found := 0
		for i := 0; i < len(e.Keyword) && found < len(letters) && (found > 0 || i == 0); i++ {
			if e.Keyword[i] == letters[found] {
				found++
			}
		}
		return found == len(letters) && len(e.Keyword) > len(keyword) && !strings.HasPrefix(e.Keyword, letters)
	})
}
