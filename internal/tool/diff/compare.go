package diff

import (
	"cmp"
	"slices"
	"strings"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// A comparer tells how partners differ.
type comparer struct {
	graphs    [2]*graph
	tolerance tolerance
}

// plainlyEqual is a quick test that reads no instance. Where it fails, the values must be compared.
func (c *comparer) plainlyEqual(x, y node) bool {
	old, current := c.graphs[before], c.graphs[after]
	return old.vertex(x).form == current.vertex(y).form && !old.vertex(x).tangled &&
		slices.EqualFunc(old.out.of(x), current.out.of(y), func(a, b edge) bool { return a.label == b.label && old.partner[a.other] == b.other }) &&
		slices.EqualFunc(old.realsOf(x), current.realsOf(y), func(a, b number) bool { return a.path == b.path && c.tolerance.equal(a.value, b.value) })
}

// A typed is a value with the type of the place that holds it, which may be nil.
type typed struct {
	value impl.Value
	t     *impl.Type
}

func (v typed) unwrap() (string, typed) {
	name, content, t := unwrap(v.value, v.t)
	return name, typed{content, t}
}

func (v typed) elements() []typed {
	elements := make([]typed, v.value.Len())
	for i := range elements {
		elements[i] = typed{v.value.At(i), elementOf(v.t)}
	}
	return elements
}

// attributes returns those that differ. One that only one side has is compared with no value.
func (c *comparer) attributes(x, y node) []Attribute {
	old, current := c.graphs[before].vertex(x), c.graphs[after].vertex(y)
	var changes []Attribute
	compare := func(a *attribute) {
		if was, is := old.get(a.hash), current.get(a.hash); !c.equal(was, is) {
			changes = append(changes, Attribute{Name: a.name, Old: was.String(), New: is.String(), Elements: c.elements(was, is)})
		}
	}
	for i := range current.kind.attributes {
		compare(&current.kind.attributes[i])
	}
	for i, a := range old.kind.attributes {
		if !slices.ContainsFunc(current.kind.attributes, func(b attribute) bool { return a.hash == b.hash }) {
			compare(&old.kind.attributes[i])
		}
	}
	return changes
}

func (v *vertex) get(name uint64) typed {
	for i := range v.kind.attributes {
		if a := &v.kind.attributes[i]; a.hash == name {
			value, t := a.of(v.object)
			return typed{value, t}
		}
	}
	return typed{}
}

func (c *comparer) equal(was, is typed) bool {
	oldName, was := was.unwrap()
	newName, is := is.unwrap()
	if oldName != "" || newName != "" {
		return strings.EqualFold(oldName, newName) && c.equal(was, is)
	}
	switch a, b := was.value, is.value; {
	case isAbsent(a) || isAbsent(b):
		return isAbsent(a) && isAbsent(b)
	case a.Kind() == impl.KindEntity && b.Kind() == impl.KindEntity:
		return c.graphs[before].partner[c.graphs[before].nodeOf(a.Object())] == c.graphs[after].nodeOf(b.Object())
	case a.Kind().IsAggregate() && b.Kind().IsAggregate():
		if a.Len() != b.Len() {
			return false
		}
		old, current := was.elements(), is.elements()
		if slices.EqualFunc(old, current, c.equal) {
			return true
		}
		if !a.Kind().IsUnordered() && !b.Kind().IsUnordered() {
			return false
		}
		removed, _ := c.unpaired(old, current)
		return len(removed) == 0
	case isReal(a) || isReal(b):
		return a.Kind().IsNumeric() && b.Kind().IsNumeric() && c.tolerance.equal(a.Real(), b.Real())
	default:
		return hashSimple(a) == hashSimple(b)
	}
}

// bucket returns a hash that equal values share.
func (c *comparer) bucket(side int, v typed) uint64 {
	switch kind := v.value.Kind(); {
	case kind == impl.KindTyped:
		_, content := v.unwrap()
		return c.bucket(side, content)
	case kind == impl.KindEntity:
		return c.graphs[side].colour[c.graphs[side].nodeOf(v.value.Object())]
	case kind.IsAggregate():
		sum := uint64(v.value.Len())
		for _, element := range v.elements() {
			sum += mix(0, c.bucket(side, element))
		}
		return sum
	case kind.IsNumeric() || isAbsent(v.value):
		return 0
	}
	return hashSimple(v.value)
}

// unpaired returns the positions of the elements that have no equal on the other side.
func (c *comparer) unpaired(old, current []typed) (removed, added []int) {
	buckets := map[uint64][]int{}
	for _, j := range ascending(current) {
		hash := c.bucket(after, current[j])
		buckets[hash] = append(buckets[hash], j)
	}
	for _, i := range ascending(old) {
		hash := c.bucket(before, old[i])
		list := buckets[hash]
		if at := slices.IndexFunc(list, func(j int) bool { return c.equal(old[i], current[j]) }); at < 0 {
			removed = append(removed, i)
		} else {
			copy(list[1:at+1], list[:at])
			buckets[hash] = list[1:]
		}
	}
	for _, list := range buckets {
		added = append(added, list...)
	}
	slices.Sort(removed)
	slices.Sort(added)
	return removed, added
}

// ascending returns the positions of elements, with numbers by size. Taking
// the first equal one is then quick, and never takes another's only partner.
func ascending(elements []typed) []int {
	order := make([]int, len(elements))
	for i := range order {
		order[i] = i
	}
	size := func(i int) float64 {
		if v := elements[i].value; v.Kind().IsNumeric() {
			return v.Real()
		}
		return 0
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(size(i), size(j)) })
	return order
}

// shortValue is the length of a list of plain values that is easier to read whole.
const shortValue = 60

// elements says how two aggregates differ, unless they are best shown whole.
func (c *comparer) elements(was, is typed) []Element {
	oldName, was := was.unwrap()
	newName, is := is.unwrap()
	if !strings.EqualFold(oldName, newName) || !was.value.Kind().IsAggregate() || !is.value.Kind().IsAggregate() {
		return nil
	}
	if text := was.String() + is.String(); len(text) <= 2*shortValue && !strings.Contains(text, "#") {
		return nil
	}
	old, current := was.elements(), is.elements()
	var changes []Element
	ordered := !was.value.Kind().IsUnordered() && !is.value.Kind().IsUnordered()
	if ordered && len(old) == len(current) {
		for i := range old {
			if !c.equal(old[i], current[i]) {
				changes = append(changes, Element{i + 1, old[i].String(), current[i].String()})
			}
		}
		return changes
	}
	var removed, added []int
	if ordered {
		removed, added = c.middles(old, current)
	} else {
		removed, added = c.unpaired(old, current)
	}
	position := func(i int) int {
		if ordered {
			return i + 1
		}
		return 0
	}
	for _, i := range removed {
		changes = append(changes, Element{Position: position(i), Old: old[i].String()})
	}
	for _, i := range added {
		changes = append(changes, Element{Position: position(i), New: current[i].String()})
	}
	return changes
}

// middles returns the positions in two lists between their common start and their common end.
func (c *comparer) middles(old, current []typed) (removed, added []int) {
	start, oldEnd, newEnd := 0, len(old), len(current)
	for start < min(oldEnd, newEnd) && c.equal(old[start], current[start]) {
		start++
	}
	for start < min(oldEnd, newEnd) && c.equal(old[oldEnd-1], current[newEnd-1]) {
		oldEnd, newEnd = oldEnd-1, newEnd-1
	}
	for i := start; i < oldEnd; i++ {
		removed = append(removed, i)
	}
	for i := start; i < newEnd; i++ {
		added = append(added, i)
	}
	return removed, added
}

// String returns the whole value, much as a file writes it, but with text as it reads.
func (v typed) String() string {
	name, content := v.unwrap()
	switch value, kind := v.value, v.value.Kind(); {
	case name != "":
		return strings.ToUpper(name) + "(" + content.String() + ")"
	case kind == impl.KindUnset:
		return "$"
	case kind == impl.KindString:
		return "'" + strings.ReplaceAll(value.Text(), "'", "''") + "'"
	case kind == impl.KindBinary:
		return "%" + value.Text()
	case kind == impl.KindVerbatim:
		return value.Text()
	case kind.IsLogical():
		return "." + value.Truth().String()[:1] + "."
	case kind.IsAggregate():
		texts := make([]string, value.Len())
		for i, element := range v.elements() {
			texts[i] = element.String()
		}
		return "(" + strings.Join(texts, ",") + ")"
	default:
		return value.String()
	}
}
