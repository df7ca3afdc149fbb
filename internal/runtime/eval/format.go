package eval

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/expressc/expressc/internal/runtime/impl"
)

var symbolicFormat = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([+-]?)(0?)([0-9]{1,4})(?:\.([0-9]{1,3}))?([IFE])$`)
})

// Format is FORMAT (15.10): symbolic, by a picture, or standard for an empty format.
func (c *Context) Format(x, format Value) Value {
	if !x.Kind().IsNumeric() || format.Kind() != impl.KindString {
		return Value{}
	}
	spec := format.Text()
	c.spend(1 + len(spec)/charactersPerStep)
	switch {
	case spec == "" && x.Type().Kind == impl.KindInteger:
		spec = "7I"
	case spec == "":
		spec = "10E"
	case strings.Contains(spec, "#"):
		return impl.String(formatPicture(x, spec))
	}
	parts := symbolicFormat().FindStringSubmatch(spec)
	if parts == nil {
		return Value{}
	}
	width, _ := strconv.Atoi(parts[3])
	decimals, err := strconv.Atoi(parts[4])
	if err != nil {
		decimals = 2
	}
	sign, zeros := "", parts[2] != ""
	if x.Real() < 0 {
		sign = "-"
	} else if parts[1] == "+" {
		sign = "+"
	}
	var digits string
	switch parts[5] {
	case "I":
		digits = magnitude(x, 0)
	case "F":
		digits = magnitude(x, decimals)
	default:
		digits = formatExponent(math.Abs(x.Real()), decimals, zeros)
	}
	padding := max(0, width-len(sign)-len(digits))
	if zeros {
		return impl.String(sign + strings.Repeat("0", padding) + digits)
	}
	return impl.String(strings.Repeat(" ", padding) + sign + digits)
}

func magnitude(x Value, decimals int) string {
	switch {
	case decimals > 0:
		return strconv.FormatFloat(math.Abs(x.Real()), 'f', decimals, 64)
	case x.Type().Kind == impl.KindInteger:
		return strings.TrimPrefix(strconv.FormatInt(x.Int(), 10), "-")
	}
	return strconv.FormatFloat(math.Round(math.Abs(x.Real())), 'f', 0, 64)
}

// formatExponent writes d.ddE+xx or, for a width with a leading zero, 0.ddE+xx.
func formatExponent(x float64, decimals int, fraction bool) string {
	if !fraction || decimals == 0 || x == 0 {
		return strconv.FormatFloat(x, 'E', decimals, 64)
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'E', decimals-1, 64), "E")
	power, _ := strconv.Atoi(exponent)
	sign := "+"
	if power++; power < 0 {
		sign, power = "-", -power
	}
	if power < 10 {
		sign += "0"
	}
	return "0." + strings.Replace(mantissa, ".", "", 1) + "E" + sign + strconv.Itoa(power)
}

// formatPicture puts digits in place of the # characters. With both separators
// in the picture, the last one is the decimal mark; else a single "." is.
func formatPicture(x Value, picture string) string {
	mark := strings.LastIndexAny(picture, ".,")
	both := strings.Contains(picture, ".") && strings.Contains(picture, ",")
	if !both && strings.Count(picture, ".") != 1 {
		mark = strings.LastIndexByte(picture, '#') + 1
	}
	whole, fraction, _ := strings.Cut(magnitude(x, strings.Count(picture[mark:], "#")), ".")
	negative := x.Real() < 0
	if negative && !strings.ContainsAny(picture, "+-(") {
		whole = "-" + whole
	}
	out := []byte(picture)
	for i := mark; i < len(out) && fraction != ""; i++ {
		if out[i] == '#' {
			out[i], fraction = fraction[0], fraction[1:]
		}
	}
	first := min(strings.IndexByte(picture, '#'), mark)
	for i := mark - 1; i >= first; i-- {
		switch separator := out[i] == ',' || out[i] == '.'; {
		case out[i] != '#' && !separator:
		case whole == "":
			out[i] = ' '
		case !separator || whole == "-":
			out[i], whole = whole[len(whole)-1], whole[:len(whole)-1]
		}
	}
	for i := range out {
		switch symbol := picture[i]; {
		case symbol == '+' && negative:
			out[i] = '-'
		case (symbol == '-' || symbol == '(' || symbol == ')') && !negative:
			out[i] = ' '
		}
	}
	return string(out[:first]) + whole + string(out[first:]) // digits that have no place are not lost
}
