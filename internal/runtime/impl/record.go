package impl

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
)

// shownLevels is how many instances without numbers Record shows inside one another.
const shownLevels = 4

// Record returns the instance as an exchange file has it, for people to read.
// So it differs from a writer in never failing, and in leaving printable
// characters as they are. An instance in no model has no number, and stands in
// place of a reference to it.
func (o *Object) Record() string {
	var p recordPrinter
	if o.Model() != nil {
		p.WriteString(o.String() + "=")
	}
	p.instance(o)
	return p.String()
}

type recordPrinter struct {
	strings.Builder
	open []*Object // the instances being printed
}

// A recordPart is a keyword with its parameters.
type recordPart struct {
	keyword string
	slots   []*Slot
	more    []Value
}

func (o *Object) recordParts() (parts []recordPart, external bool) {
	external = len(o.shape.Leaves) > 1 || slices.ContainsFunc(o.Surplus(), func(s Surplus) bool { return s.Partial })
	entities := o.shape.Leaves
	if external {
		entities = o.shape.Entities
	}
	for _, e := range entities {
		part := recordPart{keyword: e.Type.Keyword()}
		for i := range o.shape.Parameters {
			if slot := &o.shape.Parameters[i]; !external || slot.Original.Entity == e {
				part.slots = append(part.slots, slot)
			}
		}
		parts = append(parts, part)
	}
	for _, surplus := range o.Surplus() {
		if i := slices.IndexFunc(parts, func(p recordPart) bool { return p.keyword == surplus.Keyword }); i >= 0 {
			parts[i].more = surplus.Values
		} else {
			parts = append(parts, recordPart{keyword: surplus.Keyword, more: surplus.Values})
		}
	}
	slices.SortStableFunc(parts, func(a, b recordPart) int { return cmp.Compare(a.keyword, b.keyword) })
	return parts, external
}

func (p *recordPrinter) instance(o *Object) {
	parts, external := o.recordParts()
	elided := len(p.open) == shownLevels || slices.Contains(p.open, o)
	p.open = append(p.open, o)
	if external {
		p.WriteByte('(')
	}
	for _, part := range parts {
		if p.WriteString(part.keyword); elided {
			p.WriteString("(...)")
			continue
		}
		p.list(len(part.slots)+len(part.more), func(i int) {
			if i >= len(part.slots) {
				p.value(part.more[i-len(part.slots)], nil, 0)
			} else if slot := part.slots[i]; slot.Kind != Explicit && o.Get(slot).IsUnset() {
				p.WriteByte('*')
			} else {
				p.value(o.Current(slot), slot.Original.Type, 0)
			}
		})
	}
	if external {
		p.WriteByte(')')
	}
	p.open = p.open[:len(p.open)-1]
}

func (p *recordPrinter) list(count int, element func(i int)) {
	p.WriteByte('(')
	for i := range count {
		if i > 0 {
			p.WriteByte(',')
		}
		element(i)
	}
	p.WriteByte(')')
}

// value prints v where the type t is declared, which may be nil.
func (p *recordPrinter) value(v Value, t *Type, depth int) {
	const deepest = 16
	switch kind, o := v.Kind(), v.Object(); {
	case kind == KindUnset:
		p.WriteByte('$')
	case o != nil && (o.Model() != nil || o.isRemoved()):
		p.WriteString(o.String())
	case o != nil:
		p.instance(o)
	case depth == deepest:
		p.WriteString("...")
	case kind == KindTyped:
		keyword, content := v.TypedParts()
		p.WriteString(keyword)
		p.list(1, func(int) { p.value(content, nil, depth+1) })
	case v.typ.Name != "" && (t == nil || t.IsOpen()):
		p.WriteString(v.typ.Keyword())
		p.list(1, func(int) { p.value(v, v.typ, depth+1) })
	case kind.IsAggregate():
		if t != nil {
			t = t.Element
		}
		p.list(v.Len(), func(i int) { p.value(v.At(i), t, depth+1) })
	default:
		p.WriteString(simpleText(v))
	}
}

// IsOpen reports whether a value of t must say which type it is of.
func (t *Type) IsOpen() bool { return t.Kind == KindSelect || t.Kind == KindGeneric }

func simpleText(v Value) string {
	switch kind := v.Kind(); {
	case kind == KindReal || kind == KindNumber:
		return realText(v.Real())
	case kind == KindString:
		return stringText(v.Text())
	case kind == KindBinary && strings.Trim(v.Text(), "01") == "":
		unused := -v.Len() & 3
		text := `"` + strconv.Itoa(unused)
		for bits := range slices.Chunk([]byte(strings.Repeat("0", unused)+v.Text()), 4) {
			digit, _ := strconv.ParseUint(string(bits), 2, 4) // they are four of 0 and 1
			text += strings.ToUpper(strconv.FormatUint(digit, 16))
		}
		return text + `"`
	case kind.IsLogical():
		return "." + v.Truth().String()[:1] + "."
	}
	return v.String()
}

func realText(x float64) string {
	format := byte('f')
	if size := math.Abs(x); size != 0 && size < 1e-4 || size >= 1e15 {
		format = 'E'
	}
	digits, exponent, found := strings.Cut(strconv.FormatFloat(x, format, -1, 64), "E")
	if !strings.ContainsAny(digits, ".IN") {
		digits += "."
	}
	if found {
		return digits + "E" + exponent
	}
	return digits
}

func stringText(s string) string {
	text := []byte{'\''}
	for _, r := range s {
		switch {
		case r == '\'' || r == '\\':
			text = append(text, byte(r), byte(r))
		case strconv.IsGraphic(r):
			text = append(text, string(r)...)
		case r <= 0xff:
			text = append(text, `\X\`+hexText(r, 2)...)
		case utf16.RuneLen(r) == 1:
			text = append(text, `\X2\`+hexText(r, 4)+`\X0\`...)
		default:
			text = append(text, `\X4\`+hexText(r, 8)+`\X0\`...)
		}
	}
	return string(text) + "'"
}

func hexText(r rune, digits int) string {
	text := strings.ToUpper(strconv.FormatInt(int64(r), 16))
	return strings.Repeat("0", digits-len(text)) + text
}
