package edit

import (
	"strings"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// withComponents returns the roots and what they consist of, at any depth: a
// wall's openings, a storey's elements, the parts of an assembly.
func withComponents(index *impl.Index, roots []*impl.Object) []*impl.Object {
	var all []*impl.Object
	has := map[*impl.Object]bool{}
	add := func(o *impl.Object) {
		if index.Has(o) && !has[o] {
			has[o], all = true, append(all, o)
		}
	}
	for _, o := range roots {
		add(o)
	}
	for i := 0; i < len(all); i++ {
		whole := all[i]
		for link, toWhole := range index.EachUse(whole) {
			if toWhole == nil || !isEnd(toWhole) || toWhole.Type.Kind.IsAggregate() {
				continue
			}
			link.EachReference(func(toOther *impl.Slot, other *impl.Object) {
				if toOther != toWhole && isEnd(toOther) && isComponent(link, toWhole, toOther, whole, other) {
					add(other)
				}
			})
		}
	}
	return all
}

// isComponent reports whether a link makes other a part of whole.
func isComponent(link *impl.Object, toWhole, toOther *impl.Slot, whole, other *impl.Object) bool {
	inverse, ofWhole := inverseOf(other, link, toOther), inverseOf(whole, link, toWhole)
	switch {
	case inverse == nil:
		// ISO 10303 gives a relationship between equals, such as a usage in an assembly, its direction by these words.
		return ofWhole == nil && toOther.Original.Type == toWhole.Original.Type &&
			strings.HasPrefix(toWhole.Original.Key, "relating") && strings.HasPrefix(toOther.Original.Key, "related")
	case ofWhole == nil:
		return false
	case !inverse.Type.Kind.IsAggregate():
		return true // it cannot exist without this link
	}
	// It is one of the several that the link lists, and no other such link may list it.
	return toOther.Type.Kind.IsAggregate() && inverse.Type.High.Known && inverse.Type.High.Value == 1
}
