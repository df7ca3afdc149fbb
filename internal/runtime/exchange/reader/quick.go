package reader

import (
	"math/bits"
	"strings"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// Nearly all records are plain: no comments, no departures, and parameters that
// fit. The functions here read those in one go, and store each parameter at once.
// At anything else they give up, and the general parser reads the record anew.
//
// They index the whole file, not the record. That is safe because they take only
// records that end with a semicolon, which stops every token but a string.

// eightBytes returns text[at:at+8] with the first byte lowest.
func eightBytes(text string, at int) uint64 {
	b := text[at : at+8]
	return uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
		uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
}

// eachByte times a byte has it in all eight places.
const eachByte = 0x0101010101010101

// zeroBytes sets the top bit of the lowest byte of word that is 0. Higher bytes say nothing.
func zeroBytes(word uint64) uint64 { return (word - eachByte) &^ word & (0x80 * eachByte) }

var wholePowersOfTen = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// digitRun is accumulate without a branch for each digit, which is hard to predict.
func digitRun(text string, at int, n uint64) (end int, sum uint64) {
	for at+8 <= len(text) {
		word := eightBytes(text, at) ^ '0'*eachByte
		count := bits.TrailingZeros64(((word+0x76*eachByte)|word)&(0x80*eachByte)) / 8
		if count == 0 {
			return at, n
		}
		// Join the digits in pairs, then fours, then all eight.
		word <<= uint(64-8*count) & 63
		word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
		word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
		if at, n = at+count, n*wholePowersOfTen[count]+word*(10000<<32+1)>>32; count < 8 {
			return at, n
		}
	}
	return accumulate(text, at, n)
}

// pastBlanks is pastSpace where a semicolon is sure to come.
func pastBlanks(text string, at int) int {
	for text[at] <= ' ' {
		at++
	}
	return at
}

// A knownKeyword is an entry of a cache that is several times faster than a map.
type knownKeyword struct {
	text string // with the blanks after it
	form *form
}

const keywordCacheBits = 9

// identifyQuickly returns the number and the form of a simple record, and where
// its parameters start. The form is nil if the general parser must say.
func (w *worker) identifyQuickly(start, end int) (id uint64, f *form, body int) {
	text := w.file
	if text[end-1] != ';' {
		return 0, nil, 0
	}
	at, id := digitRun(text, start+1, 0)
	if digits := at - start - 1; digits == 0 || digits > safeDigits {
		return 0, nil, 0
	}
	if at = pastBlanks(text, at); text[at] != '=' {
		return 0, nil, 0
	}
	at = pastBlanks(text, at+1)
	length := strings.IndexByte(text[at:end], '(')
	if length == 0 {
		return id, nil, at
	} else if length < 0 || at+length < 8 {
		return 0, nil, 0
	}
	keyword := text[at : at+length]
	hash := eightBytes(text, at+length-8)>>(8*max(8-length, 0)) + uint64(length)<<8 + uint64(keyword[length/2])
	known := &w.keywordCache[hash*0x9e3779b97f4a7c15>>(64-keywordCacheBits)]
	if known.text != keyword {
		name := strings.TrimRight(keyword, " ")
		if !isKeyword(name) {
			return 0, nil, 0
		}
		*known = knownKeyword{keyword, w.names.simple(name)}
	}
	return id, known.form, at + length
}

// fillQuickly reports whether it has given an instance all its attributes. The
// record's first parenthesis is at body.
func (w *worker) fillQuickly(o *impl.Object, f *form, body, end int) bool {
	text, at := w.file, body
	w.reset(text[:end], body)
	if !f.external {
		at = w.quickParameters(o, f.parts[0].Slots, at)
	} else {
		for i := 0; i < len(f.parts) && at >= 0; i++ {
			if i == 0 {
				at++
			}
			keyword := f.parts[i].Keyword
			if at = pastBlanks(text, at); !strings.HasPrefix(text[at:end], keyword) {
				return false
			}
			at = w.quickParameters(o, f.parts[i].Slots, pastBlanks(text, at+len(keyword)))
		}
		if at < 0 || text[pastBlanks(text, at)] != ')' {
			return false
		}
		at = pastBlanks(text, at) + 1
	}
	return at >= 0 && pastBlanks(text, at) == end-1
}

// quickParameters stores the list that starts at a place, and returns its end or -1.
func (w *worker) quickParameters(o *impl.Object, slots []*impl.Slot, at int) int {
	text := w.file
	before := byte('(')
	if len(slots) == 0 && text[at] == before {
		at, before = pastBlanks(text, at+1), ','
	}
	for _, slot := range slots {
		if text[at] != before {
			return -1
		}
		before, at = ',', pastBlanks(text, at+1)
		var v impl.Value
		if slot.Kind != impl.Explicit {
			if text[at] != '*' {
				return -1
			}
			at++
		} else if w.slot = slot; text[at] == '$' {
			at++
		} else if v, at = w.quickValue(slot.Type, at, 0); at < 0 {
			return -1
		}
		if at = pastBlanks(text, at); text[at] != ',' && text[at] != ')' || !o.Fill(slot, v, &w.arena) {
			return -1
		}
	}
	if text[at] != ')' || before != ',' {
		return -1
	}
	return at + 1
}

// quickValue reads the parameter at a place, and returns its end or -1.
func (w *worker) quickValue(t *impl.Type, at, depth int) (impl.Value, int) {
	const deepest = 3
	text := w.file
	switch first := text[at]; {
	case first == '#':
		if end, id := digitRun(text, at+1, 0); end > at+1 && end-at <= safeDigits {
			if o := w.index.find(id); o != nil {
				return impl.Ref(o), end
			}
		}
	case first == '\'' && text[at+1] == '\'' && text[at+2] != '\'' && text[at+2] > ' ':
		return impl.String(""), at + 2
	case first == '(' && depth < deepest && t.Element != nil:
		return w.quickList(t.Element, at, depth+1)
	case t.Kind == impl.KindReal:
		if x, end := plainReal(text, at); end >= 0 {
			return impl.Real(x), end
		}
	}
	w.at = at
	v := w.value(t, depth)
	if w.fault != "" || w.symbolic || w.at == at || w.at >= len(w.text) {
		return v, -1
	}
	return v, w.at
}

func (w *worker) quickList(element *impl.Type, at, depth int) (impl.Value, int) {
	text, base := w.file, len(w.values)
	for {
		v, end := w.quickValue(element, pastBlanks(text, at+1), depth)
		if end < 0 {
			return v, -1
		}
		w.values = append(w.values, v)
		switch at = pastBlanks(text, end); {
		case text[at] == ',':
		case text[at] != ')':
			return v, -1
		case depth > 1:
			return w.closeList(base), at + 1
		default: // it is stored before anything else is read
			list := w.values[base:]
			w.values = w.values[:base]
			return impl.Aggregate(list), at + 1
		}
	}
}

// plainReal reads a real such as -1.5 that one exact division gives, and returns its end or -1.
func plainReal(text string, at int) (float64, int) {
	start := at
	if text[at] == '-' {
		start++
	}
	point, mantissa := accumulate(text, start, 0)
	if point == start || text[point] != '.' {
		return 0, -1
	}
	end, mantissa := digitRun(text, point+1, mantissa)
	if end-start > safeDigits || mantissa >= 1<<53 || text[end]|0x20 == 'e' {
		return 0, -1
	}
	x := float64(int64(mantissa)) / powersOfTen[end-point-1]
	if start > at {
		x = -x
	}
	return x, end
}
