package validate

import (
	"math"
	"slices"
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
		return w.isInstanceOf(t, v.Object())
	case impl.KindSelect:
		return w.isInstanceOf(t, v.Object())
	case impl.KindReal:
		return kind == impl.KindReal && isFinite(v.Real())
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

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func (w *worker) isInstanceOf(t *typePlan, o *impl.Object) bool {
	return o != nil && w.model.Has(o) && o.Shape().Is(t.Type)
}

func (w *worker) hasPlainElements(t *typePlan, v impl.Value) bool {
	count := int64(v.Len())
	if t.Low.Formula != nil || t.High.Formula != nil || count < t.Low.Value || t.High.Known && count > t.High.Value || t.element.element != nil {
		return false
	}
	if count > 1 && (t.Unique || t.Kind == impl.KindSet) {
		return w.hasFewDistinctInstances(t.element, v)
	}
	if reals := v.Reals(); reals != nil && t.element.Kind == impl.KindReal {
		return !slices.ContainsFunc(reals, func(x float64) bool { return !isFinite(x) })
	}
	for i := range v.Len() {
		if !w.isPlainlyRight(t.element, v.At(i)) {
			return false
		}
	}
	return true
}

func (w *worker) hasFewDistinctInstances(element *typePlan, v impl.Value) bool {
	var earlier [16]int
	if v.Len() > len(earlier) || element.Kind != impl.KindEntity && element.Kind != impl.KindSelect {
		return false
	}
	for i := range v.Len() {
		o := v.At(i).Object()
		if !w.isInstanceOf(element, o) || slices.Contains(earlier[:i], o.Position()) {
			return false
		}
		earlier[i] = o.Position()
	}
	return true
}
