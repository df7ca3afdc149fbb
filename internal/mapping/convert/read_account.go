package convert

import (
	"slices"
	"strconv"
	"strings"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/mapping"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/runtime/refpath"
)

// A ledger tells what of a MIM model the objects account for.
type ledger struct {
	*reader
	report *Report
	// read has, for each instance, a bit for each attribute that was read. Those that
	// may hold several references, or come after the 64th, are in values instead.
	read   table[uint64]
	values map[value]bool
	// used holds the instances of objects, and all that their paths and the defaults go through.
	used  table[bool]
	queue []*impl.Object
	sorts map[*impl.Shape]*sort
}

// A sort is what the ledger knows of a shape.
type sort struct {
	name string
	// declared is set where the modules have all its entities.
	declared bool
	once     []*convention
}

// isBoilerplate reports whether some schema wants an instance of the shape in every file.
func (l *ledger) isBoilerplate(shape *impl.Shape) bool {
	return slices.ContainsFunc(l.modules, func(m *mapping.Module) bool {
		return slices.ContainsFunc(m.Conventions, func(c *mapping.Convention) bool {
			return c.Kind == mapping.Once && kindsOf(shape, l.mim.kinds(c.Path)) != nil
		})
	})
}

func (l *ledger) sortOf(shape *impl.Shape) *sort {
	if l.sorts[shape] == nil {
		l.sorts[shape] = &sort{
			name: shape.String(),
			declared: len(shape.Leaves) > 0 && !l.isBoilerplate(shape) && !slices.ContainsFunc(shape.Leaves, func(e *impl.Entity) bool {
				return !slices.ContainsFunc(l.modules, func(m *mapping.Module) bool { return m.Declares(strings.ToLower(e.Name)) })
			}),
			once: slices.DeleteFunc(slices.Clone(l.once), func(c *convention) bool { return kindsOf(shape, c.kinds) == nil }),
		}
	}
	return l.sorts[shape]
}

// A value is one reference in an attribute, or else all the rest of it.
type value struct {
	holder    *impl.Object
	attribute *impl.Attribute
	target    *impl.Object
}

// account reports every instance and every value that did not reach the ARM.
func (r *reader) account(report *Report) {
	l := &ledger{
		reader: r, report: report, read: newTable[uint64](r.run.Index()), values: map[value]bool{},
		used: newTable[bool](r.run.Index()), sorts: map[*impl.Shape]*sort{},
	}
	report.Outside = map[string]int{}
	for _, n := range r.order {
		if n.isObject() {
			l.enterObject(n)
		}
	}
	for _, instance := range r.run.Index().Objects() {
		for _, c := range l.sortOf(instance.Shape()).once {
			r.witness(r.conventionRoute(c), instance, func(trail []refpath.Edge) { l.use(instance); l.enter(trail) })
		}
	}
	for ; len(l.queue) > 0; l.queue = l.queue[1:] {
		l.enterDefaults(l.queue[0])
	}
	for _, instance := range r.run.Index().Objects() {
		if l.used.at(instance) {
			l.reportValues(instance)
		} else {
			l.reportInstance(instance)
		}
	}
	for _, f := range r.unsettled {
		report.Findings = append(report.Findings, aboutTheResult(f))
	}
	for _, failure := range r.run.Failures() {
		report.Findings = append(report.Findings, express.Finding{Severity: express.SeverityError, Kind: express.KindEvaluation, Message: failure.Error()})
	}
}

func (l *ledger) use(instance *impl.Object) {
	if instance != nil && !l.used.at(instance) {
		l.used.set(instance, true)
		l.queue = append(l.queue, instance)
	}
}

// bit returns 0 for a value that has none.
func (v value) bit() uint64 {
	slot := v.holder.Shape().Slot(v.attribute)
	if slot.Kind != impl.Explicit || v.target != nil && v.holder.Current(slot).Object() == nil {
		return 0
	}
	return 1 << slot.Index
}

func (l *ledger) noteRead(v value) {
	if bit := v.bit(); bit != 0 {
		l.read.set(v.holder, l.read.at(v.holder)|bit)
	} else {
		l.values[v] = true
	}
}

func (l *ledger) wasRead(v value) bool {
	if bit := v.bit(); bit != 0 {
		return l.read.at(v.holder)&bit != 0
	}
	return l.values[v]
}

func (l *ledger) enter(trail []refpath.Edge) {
	for _, edge := range trail {
		l.noteRead(value{edge.Holder, edge.Attribute, edge.Target})
		l.use(edge.Holder)
		l.use(edge.Target)
	}
}

func (l *ledger) warn(kind express.Kind, instance *impl.Object, attribute, message string) {
	l.report.Findings = append(l.report.Findings, finding(express.SeverityWarning, kind, instance, attribute, message))
}

func (l *ledger) enterObject(n *node) {
	l.use(n.instance)
	n.eachTrail(l.enter)
	if len(n.marked) > 0 {
		l.walkMarks(n.instance, func(_ string, trail []refpath.Edge) bool { l.enter(trail); return true })
	}
	if n.refusal.broken {
		l.warn(Choice, n.instance, "", "it becomes "+markOf(n.shape)+n.refusal.sinceBroken())
	}
	for _, rival := range l.rivalsOf(n) {
		winner := n.chosen[0]
		rule := "whose path tests more"
		if steps(winner.variant.Path) == steps(rival.variant.Path) {
			rule = "whose clause comes first"
		}
		l.warn(Choice, n.instance, "", "it fits both "+winner.arm.Name+" ("+winner.variant.String()+") and "+
			rival.arm.Name+" ("+rival.variant.String()+"), and becomes the first, "+rule)
	}
}

// rivalsOf returns the entities that an object could have been just as well.
func (r *reader) rivalsOf(n *node) []match {
	if n.rivals == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(n.rivals), func(m match) bool { return r.readObject(n, m.arm.Shape()).missing != nil })
}

// enterDefaults accounts for what converting back would make again.
func (l *ledger) enterDefaults(instance *impl.Object) {
	for _, c := range l.defaultsFor(instance.Shape()) {
		l.witness(l.conventionRoute(c), instance, func(trail []refpath.Edge) {
			l.enter(trail)
			if total := trail[len(trail)-1].Target; c.Sum != nil && total != nil {
				for _, slot := range total.Shape().Parameters {
					l.noteRead(value{total, slot.Original, nil})
				}
			}
		})
	}
}

func (l *ledger) reportValues(instance *impl.Object) {
	for i := range instance.Shape().Parameters {
		slot := &instance.Shape().Parameters[i]
		if slot.Kind != impl.Explicit {
			continue
		}
		unread := slices.DeleteFunc(elementsOf(instance.Current(slot)), func(v impl.Value) bool {
			return v.IsUnset() || v.Kind() == impl.KindString && strings.TrimSpace(v.Text()) == "" ||
				!v.Kind().IsRaw() && l.wasRead(value{instance, slot.Original, v.Object()})
		})
		if len(unread) == 1 {
			l.warn(Lost, instance, slot.Current.Key, "the ARM has no place for "+describe(unread[0]))
		} else if len(unread) > 1 {
			l.warn(Lost, instance, slot.Current.Key, "the ARM has no place for "+describe(unread[0])+" and "+strconv.Itoa(len(unread)-1)+" more")
		}
	}
	if len(instance.Surplus()) > 0 {
		l.warn(Lost, instance, "", "its record has entities or parameters that the schema lacks")
	}
}

// isStray reports whether an instance says something of what was converted, and nothing else explains it.
func (l *ledger) isStray(instance *impl.Object) bool {
	return len(l.run.Index().Users(instance, nil)) == 0 &&
		slices.ContainsFunc(instance.References(), func(target *impl.Object) bool { return l.used.at(target) })
}

// reportInstance counts what is outside the modules, and what only hangs from something else that was left.
func (l *ledger) reportInstance(instance *impl.Object) {
	shape := instance.Shape()
	sort, why := l.sortOf(shape), whyNot(l.nodes.at(instance))
	switch {
	case sort.declared && why != "":
		l.warn(Lost, instance, l.nodes.at(instance)[0].refusal.attribute, "not converted"+why)
	case sort.declared && l.isStray(instance):
		l.warn(Lost, instance, "", "not converted: no clause fits it")
	case len(shape.Leaves) == 0 && len(instance.Surplus()) > 0:
		l.report.Outside[strings.ToLower(instance.Surplus()[0].Keyword)]++
	default:
		l.report.Outside[sort.name]++
	}
}
