package impl

import (
	"strconv"
	"strings"
)

// What String shows of a large value.
const (
	shownElements   = 8
	shownCharacters = 80
	shownDepth      = 3
)

// String describes v for a message, much as an exchange file would write it.
// Long values are cut short and control characters are escaped.
func (v Value) String() string { return v.describe(0) }

func (v Value) describe(depth int) string {
	switch kind := v.Kind(); {
	case kind == KindInteger:
		return strconv.FormatInt(v.Int(), 10)
	case kind.IsNumeric():
		digits := strconv.FormatFloat(v.Real(), 'g', -1, 64)
		if !strings.ContainsAny(digits, ".eIN") {
			digits += ".0"
		}
		return digits
	case kind == KindString:
		return "'" + strings.ReplaceAll(printable(v.Text()), "'", "''") + "'"
	case kind == KindBinary:
		return "%" + printable(v.Text())
	case kind.IsLogical():
		return v.Truth().String()
	case kind == KindEnumeration || kind == KindWord:
		return "." + strings.ToUpper(printable(v.Text())) + "."
	case kind.IsAggregate():
		return v.describeElements(depth)
	case kind == KindEntity:
		return v.Object().String()
	case kind == KindDangling:
		return "#" + strconv.FormatUint(v.num, 10)
	case kind == KindTyped && depth < shownDepth:
		name, content := v.TypedParts()
		return printable(name) + "(" + content.describe(depth+1) + ")"
	case kind == KindVerbatim:
		return printable(v.Text())
	default:
		return kind.String()
	}
}

func (v Value) describeElements(depth int) string {
	var parts []string
	for i := range v.Len() {
		if i == shownElements || depth == shownDepth {
			parts = append(parts, "... "+strconv.Itoa(v.Len()-i)+" more")
			break
		}
		parts = append(parts, v.At(i).describe(depth+1))
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

func printable(s string) string {
	var out strings.Builder
	count := 0
	for _, r := range s {
		if count++; count > shownCharacters {
			out.WriteString("...")
			break
		}
		if strconv.IsGraphic(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return out.String()
}

// String returns the instance's number, or its entities if it has no number.
func (o *Object) String() string {
	if id := o.ID(); id != 0 {
		return "#" + strconv.FormatUint(id, 10)
	}
	return o.shape.String() + "(...)"
}
