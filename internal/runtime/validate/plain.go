package validate

import (
	"math"
	"unicode/utf8"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// isPlainlyRight reports whether checkValue would find nothing, for the values
// that most attributes have. It stores nothing, where a walk stores a pointer for
// each attribute, and that is slow for as long as the collector runs.
func (w *worker) isPlainlyRight(t *typePlan, v impl.Value) bool {
	if t.ruled {
		return false
	}
	switch kind := v.Kind(); t.Kind {
	case impl.KindEntity:
		return kind == impl.KindEntity && w.model.Has(v.Object()) && v.Object().Shape().Is(t.Type)
	case impl.KindReal:
		return kind == impl.KindReal && math.Abs(v.Real()) <= math.MaxFloat64
	case impl.KindInteger, impl.KindEnumeration:
		return v.Type() == t.Type
	case impl.KindBoolean:
		return kind == impl.KindBoolean && v.Truth() != impl.Unknown
	case impl.KindString:
		return kind == impl.KindString && utf8.ValidString(v.Text()) &&
			(!t.limited || t.Width.Known && !t.Fixed && int64(len(v.Text())) <= t.Width.Value)
	case impl.KindList, impl.KindSet:
		return kind == t.Kind && w.hasPlainElements(t, v)
	}
	return false
}

func (w *worker) hasPlainElements(t *typePlan, v impl.Value) bool {
	count := int64(v.Len())
	if t.Low.Formula != nil || t.High.Formula != nil || count < t.Low.Value || t.High.Known && count > t.High.Value ||
		count > 1 && (t.Unique || t.Kind == impl.KindSet) || t.element.element != nil {
		return false
	}
	for i := range v.Len() {
		if !w.isPlainlyRight(t.element, v.At(i)) {
			return false
		}
	}
	return true
}
