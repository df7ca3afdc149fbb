package validate

import (
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// A Fingerprint identifies a finding across versions of a file. Users keep them
// in baselines, so what goes into one must not change without the baseline's version.
//
// It is made of the rule, the instance's entities and its identifier or name, and
// the values that the rule is about. It leaves out what an export changes at
// will: numbers of instances, the order of references and the last digits of reals.
// It also leaves out our own wording, wherever something else tells faults apart.
type Fingerprint uint64

// The constants of FNV-1a.
const (
	noFingerprint Fingerprint = 14695981039346656037
	fnvPrime      Fingerprint = 1099511628211
)

func (f Fingerprint) String() string {
	return hex.EncodeToString(binary.BigEndian.AppendUint64(make([]byte, 0, 8), uint64(f)))
}

func (f Fingerprint) byte(b byte) Fingerprint { return (f ^ Fingerprint(b)) * fnvPrime }

func (f Fingerprint) number(n uint64) Fingerprint {
	for shift := 0; shift < 64; shift += 8 {
		f = f.byte(byte(n >> shift))
	}
	return f
}

// text leaves out the digits after a #, since exporters name instances by their numbers.
func (f Fingerprint) text(s string) Fingerprint {
	for i, numbered := 0, false; i < len(s); i++ {
		if numbered && isDigit(s[i]) {
			continue
		}
		f, numbered = f.byte(s[i]), s[i] == '#'
	}
	return f.byte(0)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// OfProblem returns the fingerprint of something that reading found. Its message
// is all that there is, less the numbers and counts in it.
func OfProblem(kind Kind, message string) Fingerprint {
	message, _, _ = strings.Cut(message, " (here and in ")
	f := noFingerprint.text(string(kind))
	for i := range len(message) {
		if !isDigit(message[i]) {
			f = f.byte(message[i])
		}
	}
	return f
}

// reference adds an instance by its entities and its identifier.
func (f Fingerprint) reference(o *impl.Object) Fingerprint {
	for _, leaf := range o.Shape().Leaves {
		f = f.text(leaf.Keyword)
	}
	return f.text(identifierOf(o))
}

func (f Fingerprint) value(v impl.Value, depth int) Fingerprint {
	const digitsKept, deepest = 6, 8
	switch kind := v.Kind(); {
	// A small integer is added as the real that an export may make of it.
	case kind == impl.KindInteger && (v.Int() >= 1e6 || v.Int() <= -1e6):
		return f.number(uint64(v.Int()))
	case kind.IsNumeric() && v.Real() == 0:
		return f.number(0)
	case kind.IsNumeric():
		return f.text(strconv.FormatFloat(v.Real(), 'e', digitsKept-1, 64))
	case kind == impl.KindString:
		return f.text(v.Text())
	case kind == impl.KindEntity:
		return f.reference(v.Object())
	case kind.IsAggregate() && depth < deepest:
		return f.elements(v, depth)
	case kind.IsAggregate():
		return f
	}
	return f.text(v.String())
}

// elements adds simple values in their order, and references as a set: an
// instance keeps its fault when it gains one more face or one more style.
func (f Fingerprint) elements(aggregate impl.Value, depth int) Fingerprint {
	var references []Fingerprint
	for i := range aggregate.Len() {
		if element := aggregate.At(i); element.Kind() == impl.KindEntity || element.Kind() == impl.KindDangling {
			references = append(references, noFingerprint.value(element, depth+1))
		} else {
			f = f.value(element, depth+1)
		}
	}
	slices.Sort(references)
	for _, reference := range slices.Compact(references) {
		f = f.number(uint64(reference))
	}
	return f.byte(')')
}

// instance adds an instance and the given attributes of it. Without any, and
// without an identifier, it is told from its like by all its values but the
// integers, which in such instances are mostly dates and counters.
func (f Fingerprint) instance(o *impl.Object, about []*impl.Slot) Fingerprint {
	f = f.reference(o)
	anonymous := identifierOf(o) == ""
	if anonymous {
		f = f.text(textOf(o, "name"))
	}
	for _, slot := range about {
		f = f.value(o.Get(slot), 0)
	}
	if anonymous && len(about) == 0 {
		for i := range o.Shape().Parameters {
			if v := o.Get(&o.Shape().Parameters[i]); v.Kind() != impl.KindInteger {
				f = f.value(v, 0)
			}
		}
	}
	return f
}

func ofRule(kind Kind, rule string) Fingerprint { return noFingerprint.text(string(kind)).text(rule) }

// fingerprint returns that of a finding on the current instance, if there is one.
// The text is that of the published rule, so that all profiles give one fingerprint.
func (w *worker) fingerprint(finding *Finding, text string) Fingerprint {
	f := ofRule(finding.Kind, finding.Rule).text(finding.Attribute)
	if finding.Rule == "" && finding.Attribute == "" {
		f = f.text(finding.Message)
	}
	if w.object == nil {
		return f
	}
	if finding.Attribute != "" {
		text = finding.Attribute
	}
	return f.instance(w.object, w.attributesIn(text))
}

type textOnShape struct {
	text  string
	shape *impl.Shape
}

// attributesIn returns the explicit attributes of the current instance that a text names.
func (w *worker) attributesIn(text string) []*impl.Slot {
	key := textOnShape{text, w.object.Shape()}
	slots, known := w.mentioned[key]
	if !known {
		words := strings.FieldsFunc(strings.ToLower(text), func(c rune) bool { return c != '_' && (c < 'a' || c > 'z') && (c < '0' || c > '9') })
		for i := range key.shape.Parameters {
			if slot := &key.shape.Parameters[i]; slices.Contains(words, slot.Current.Key) {
				slots = append(slots, slot)
			}
		}
		w.mentioned[key] = slots
	}
	return slots
}
