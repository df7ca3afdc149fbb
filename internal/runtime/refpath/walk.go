package refpath

import (
	"slices"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// A Route is a path that is bound to a run's schema.
type Route struct{ entry *node }

// An Edge is a value of an attribute that a walk has passed, in either direction.
type Edge struct {
	Holder *impl.Object
	// Attribute is the first declaration.
	Attribute *impl.Attribute
	// Target is the instance that the value refers to, or nil.
	Target *impl.Object
	// Index is the value's place in an aggregate that the walk went forward through, or -1.
	Index int
	// Aside is set within a constraint.
	Aside bool
}

// Index returns the index of the run's model.
func (r *Run) Index() *impl.Index { return r.index }

// Bind returns nil if the schema cannot express the path.
func (r *Run) Bind(path Path) *Route {
	nodes, _, err := (&binder{schema: r.model.Schema()}).path(path, domain{})
	if err != nil {
		return nil
	}
	return &Route{link(nodes, &node{Step: Step{Op: end}}, false)}
}

// Walk visits the values that a route leads to from an instance, until visit
// returns false. Unlike [Run.Targets] it keeps the order and the repeats of
// aggregates, and tells how it got there. The trail is valid during the visit only.
//
// Where required paths meet at an instance, only what all of them lead to counts.
func (r *Run) Walk(route *Route, o *impl.Object, visit func(end impl.Value, trail []Edge) bool) {
	if route == nil {
		return
	}
	// A visit may start another walk, so each takes a walker of its own.
	if len(r.idle) == 0 {
		r.idle = append(r.idle, &walker{Run: r})
	}
	w := r.idle[len(r.idle)-1]
	r.idle = r.idle[:len(r.idle)-1]
	w.walk(route.entry, impl.Ref(o), way{}, func(v impl.Value) bool { return visit(v, w.trail) })
	w.seen, r.idle = nil, append(r.idle, w)
}

type walker struct {
	*Run
	trail []Edge
	// pending holds the successors of each move on the trail.
	pending []successor
	seen    map[visited]bool // of the nodes in loops
}

type visited struct {
	node  *node
	value impl.Value
}

// way says how a part of a path is walked.
type way struct {
	aside bool
	// only is the one instance that is of interest as the end, or nil.
	only *impl.Object
}

type successor struct {
	value impl.Value
	index int
}

// walk returns false once arrive has.
func (w *walker) walk(n *node, v impl.Value, how way, arrive func(impl.Value) bool) bool {
	for ; ; n = n.next {
		w.work++
		switch n.Op {
		case end, verdict:
			return arrive(v)
		case Where, Not:
			return w.constraint(n, v, how, arrive)
		case Either:
			return w.either(n, v, how, arrive)
		case Each:
			return w.each(n, v, how, arrive)
		}
		passes, isTest := w.test(n, v)
		if !passes {
			return true
		}
		if !isTest {
			return w.move(n, v, how, arrive)
		}
	}
}

func (w *walker) constraint(n *node, v impl.Value, how way, arrive func(impl.Value) bool) bool {
	// A witness for a loop could be as long as the model, for every instance.
	if n.hasLoop {
		holds, _ := w.test(n, v)
		return !holds || w.walk(n.next, v, how, arrive)
	}
	if n.Op == Not {
		excluded := n.branches != nil && !w.walk(n.branches[0], v, way{}, func(impl.Value) bool { return false })
		return excluded || w.walk(n.next, v, how, arrive)
	}
	more := true
	w.walk(n.branches[0], v, way{aside: true}, func(impl.Value) bool {
		more = w.walk(n.next, v, how, arrive)
		return false
	})
	return more
}

func (w *walker) either(n *node, v impl.Value, how way, arrive func(impl.Value) bool) bool {
	if n.looping {
		if w.seen[visited{n, v}] {
			return true
		}
		if w.seen == nil {
			w.seen = map[visited]bool{}
		}
		w.seen[visited{n, v}] = true
	}
	for _, branch := range n.branches {
		if !w.walk(branch, v, how, arrive) {
			return false
		}
	}
	return true
}

func (w *walker) each(n *node, v impl.Value, how way, arrive func(impl.Value) bool) bool {
	var met bool
	more := w.walk(n.branches[0], v, how, func(first impl.Value) bool {
		how := way{aside: how.aside}
		if !how.aside {
			how.only = first.Object()
		}
		return w.alsoBy(n.branches[1:], v, how, func() bool { met = true; return arrive(first) })
	})
	if met || !w.solve(n, v).holds() {
		return more
	}
	return w.either(n, v, how, arrive)
}

// alsoBy calls done if every branch leads somewhere, with all of them on the trail.
func (w *walker) alsoBy(branches []*node, v impl.Value, how way, done func() bool) bool {
	if len(branches) == 0 {
		return done()
	}
	more := true
	w.walk(branches[0], v, how, func(last impl.Value) bool {
		if how.only != nil && last.Object() != how.only {
			return true
		}
		more = w.alsoBy(branches[1:], v, how, done)
		return false
	})
	return more
}

func (w *walker) move(n *node, v impl.Value, how way, arrive func(impl.Value) bool) bool {
	edge := Edge{Holder: v.Object(), Aside: how.aside}
	if n.Op == Members {
		edge = w.lastForward(how)
	} else {
		edge.Attribute = n.attribute.Original
	}
	start := len(w.pending)
	defer func() { w.pending = w.pending[:start] }()
	for _, next := range w.fan(n, v, how) {
		edge.Target, edge.Index = next.value.Object(), next.index
		if n.Op == Back {
			edge.Holder, edge.Target = next.value.Object(), v.Object()
		}
		w.trail = append(w.trail, edge)
		more := w.walk(n.next, next.value, how, arrive)
		if w.trail = w.trail[:len(w.trail)-1]; !more {
			return false
		}
	}
	return true
}

// lastForward returns the edge that led to the aggregate at hand.
func (w *walker) lastForward(how way) Edge {
	for _, edge := range slices.Backward(w.trail) {
		if edge.Target == nil && (how.aside || !edge.Aside) {
			edge.Aside = how.aside
			return edge
		}
	}
	return Edge{Aside: how.aside}
}

// fan returns where a move leads. A wide fan is sifted once and kept, so that
// many walks through one instance stay linear.
func (w *walker) fan(n *node, v impl.Value, how way) []successor {
	start := len(w.pending)
	if n.Op == Back && how.only != nil && n.next.staysToEnd() {
		if how.only.Shape().Is(n.typ) {
			w.elements(w.Read(how.only, n.attribute), n.Positions, func(held impl.Value) {
				if held.Object() == v.Object() {
					w.pending = append(w.pending[:start], successor{impl.Ref(how.only), -1})
				}
			})
		}
		return w.pending[start:]
	}
	if n.fans != nil {
		if kept, ok := n.fans[v]; ok {
			return kept
		}
	}
	w.successors(&state{node: n, value: v}, func(_ *node, next impl.Value) {
		index := len(w.pending) - start
		if n.Op == Back || len(n.Positions) == 0 {
			index = -1
		}
		w.pending = append(w.pending, successor{next, index})
	})
	found := w.pending[start:]
	if len(found) <= wide {
		return found
	}
	var kept []successor
	for _, next := range found {
		if n.next.Op == end || w.solve(n.next, next.value).holds() {
			kept = append(kept, next)
		}
	}
	if n.fans == nil {
		n.fans = map[impl.Value][]successor{}
	}
	n.fans[v] = kept
	return kept
}

func (n *node) staysToEnd() bool {
	for ; n.Op != end; n = n.next {
		if n.Op == Follow || n.Op == Back || n.Op == Members || n.Op == Either || n.Op == Each || n.Op == verdict {
			return false
		}
	}
	return true
}
