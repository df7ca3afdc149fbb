package express_test

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/testutil/sample"
	"github.com/expressc/expressc/internal/testutil/sample/yard"
	"github.com/expressc/expressc/internal/testutil/seeded"
)

// A node is what the plain reference model knows of an instance.
type node struct {
	x        express.Instance
	id       uint64 // 0 until it is first added
	removed  bool
	name     string
	isCrate  bool
	hidden   bool    // the package has no struct for it
	contents []*node // of a crate
	lid      *node
}

func (n *node) in() bool { return n.id != 0 && !n.removed }

func (n *node) pending() bool { return n.id == 0 }

func (n *node) targets() []*node {
	if n.lid == nil {
		return n.contents
	}
	return append(slices.Clip(n.contents), n.lid)
}

func (n *node) crate() *yard.Crate {
	crate, _ := express.As[*yard.Crate](n.x)
	return crate
}

// A world is a model beside its reference. Each exported method is one kind of edit.
type world struct {
	model  *express.Model
	loaded *express.Schema
	nodes  []*node
	lastID uint64
	frozen bool
}

func newWorld(t *testing.T, loaded *express.Schema) *world {
	w := &world{loaded: loaded, lastID: 6, model: read(t, yard.Schema, `
		#1=THING('1'); #2=ANIMAL('2',$,$); #3=BARREL('3',.RAW.,$); #4=ANIMAL('4',$,$);
		#5=CRATE('5',0,(#2,#1,#4,#3),$); #6=(CRATE(0,(#1,#4),#5)TAGGED('t')THING('6'));`)}
	for id := range w.lastID {
		id++
		w.nodes = append(w.nodes, &node{x: w.model.Instance(id), id: id, name: fmt.Sprint(id), isCrate: id > 4, hidden: id == 2 || id == 4})
	}
	n := w.nodes
	n[4].contents, n[5].contents, n[5].lid = []*node{n[1], n[0], n[3], n[2]}, []*node{n[0], n[3]}, n[4]
	return w
}

func where(nodes []*node, wanted func(*node) bool) []*node {
	return slices.DeleteFunc(slices.Clone(nodes), func(n *node) bool { return !wanted(n) })
}

func isShown(n *node) bool { return !n.hidden }
func isCrate(n *node) bool { return n.isCrate }

func (w *world) pick(t *rapid.T, wanted func(*node) bool) *node {
	candidates := where(w.nodes, wanted)
	if len(candidates) == 0 {
		t.Skip("there is none")
	}
	return candidates[rapid.IntRange(0, len(candidates)-1).Draw(t, "node")]
}

// unfreeze keeps the promise of Freeze before a field changes.
func (w *world) unfreeze() {
	if w.frozen {
		w.model.Thaw()
	}
	w.frozen = false
}

// adopt notes that the nodes are in the model, with the new ones that they lead to.
func (w *world) adopt(t *rapid.T, nodes ...*node) {
	nodes, first := slices.Clone(nodes), w.lastID
	for i := 0; i < len(nodes); i++ {
		n := nodes[i]
		if n.removed = false; n.pending() {
			n.id, w.lastID = express.ID(n.x), w.lastID+1
			require.Greater(t, n.id, first, "a number is never given twice")
		} else if n.id == unknownID {
			n.id = express.ID(n.x)
		}
		nodes = append(nodes, where(n.targets(), (*node).pending)...)
	}
}

func (w *world) sync(t *rapid.T) { w.adopt(t, where(w.nodes, (*node).in)...) }

func (w *world) Literal(*rapid.T) {
	name := fmt.Sprint("literal", len(w.nodes))
	w.nodes = append(w.nodes, &node{x: &yard.Crate{Name: name, Contents: []yard.Cargo{}}, name: name, isCrate: true})
}

func (w *world) CopyStruct(t *rapid.T) {
	// The struct of a complex instance may lag behind its other parts.
	n := w.pick(t, func(n *node) bool { return n.isCrate && n.id != 6 })
	copied := *n.crate()
	copied.Contents = slices.Clone(copied.Contents)
	w.nodes = append(w.nodes, &node{x: &copied, name: n.name, isCrate: true, contents: slices.Clone(n.contents), lid: n.lid})
	require.Len(t, express.References(&copied), len(express.References(n.x)))
}

func (w *world) Rename(t *rapid.T) {
	n := w.pick(t, isShown)
	w.unfreeze()
	if n.name += "+"; n.isCrate {
		n.crate().Name = n.name
	} else {
		n.x.(*yard.Thing).Name = n.name
	}
}

func (w *world) Append(t *rapid.T) {
	n, element := w.pick(t, isCrate), w.pick(t, isShown)
	w.unfreeze()
	n.contents, n.crate().Contents = append(n.contents, element), append(n.crate().Contents, element.x.(yard.Cargo))
}

func (w *world) Drop(t *rapid.T) {
	n := w.pick(t, func(n *node) bool { return slices.ContainsFunc(n.contents, isShown) })
	w.unfreeze()
	at := slices.IndexFunc(n.contents, isShown)
	n.contents, n.crate().Contents = slices.Delete(n.contents, at, at+1), n.crate().Contents[1:]
}

func (w *world) AssignLid(t *rapid.T) {
	n, lid := w.pick(t, isCrate), w.pick(t, isShown)
	w.unfreeze()
	n.lid, n.crate().Lid = lid, lid.x.(yard.AnyThing)
}

func (w *world) Set(t *rapid.T) {
	n := w.pick(t, func(n *node) bool { return n.isCrate && n.in() })
	contents := []*node{w.pick(t, (*node).in), w.pick(t, (*node).in)}
	require.NoError(t, w.model.Set(n.x, "contents", references(w.model, contents[0].id, contents[1].id)))
	n.contents, w.frozen = contents, false
}

func (w *world) Add(t *rapid.T) {
	n := w.pick(t, func(*node) bool { return true })
	require.NoError(t, w.model.Add(n.x))
	w.adopt(t, n)
	w.frozen = false
}

func (w *world) Remove(t *rapid.T) {
	n := w.pick(t, func(*node) bool { return true })
	require.Equal(t, n.in(), w.model.Remove(n.x))
	n.removed, w.frozen = !n.pending(), false
}

func (w *world) Freeze(t *rapid.T) {
	require.NoError(t, w.model.Freeze())
	w.sync(t)
	w.frozen = true
}

func (w *world) Import(t *rapid.T) {
	source := express.NewModel(w.loaded)
	original, err := source.New("crate")
	require.NoError(t, err)
	for name, v := range map[string]express.Value{
		"name": express.StringValue("imported"), "count": express.IntValue(1),
		"contents": express.AggregateValue(), "lid": express.InstanceValue(original),
	} {
		require.NoError(t, source.Set(original, name, v))
	}
	copied, err := express.Import[*yard.Crate](w.model, original)
	require.NoError(t, err)
	require.True(t, express.Equal(original, copied))
	n := &node{x: copied, name: "imported", isCrate: true}
	n.lid, w.nodes, w.frozen = n, append(w.nodes, n), false
	w.adopt(t, n)
}

// reach returns the nodes of the model that paths from some lead to, without passing avoid.
func reach(from []*node, avoid *node) map[*node]bool {
	reached := map[*node]bool{}
	for i := 0; i < len(from); i++ {
		if n := from[i]; n != avoid && n.in() && !reached[n] {
			reached[n], from = true, append(from, n.targets()...)
		}
	}
	return reached
}

// reachPending returns the nodes that were never added and that paths from some lead to.
func reachPending(from []*node) map[*node]bool {
	reached := map[*node]bool{}
	for i := 0; i < len(from); i++ {
		for _, n := range where(from[i].targets(), func(n *node) bool { return n.pending() && !reached[n] }) {
			reached[n], from = true, append(from, n)
		}
	}
	return reached
}

const unknownID = math.MaxUint64

func (w *world) Delete(t *rapid.T) {
	doomed := w.pick(t, (*node).in)
	removed, err := w.model.Delete(doomed.x)
	require.NoError(t, err)
	// Delete adds what is newly referred to. What it then took out has a number that cannot be asked for.
	for n := range reachPending(where(w.nodes, (*node).in)) {
		n.id, w.lastID = cmp.Or(express.ID(n.x), unknownID), w.lastID+1
	}
	below := reach([]*node{doomed}, nil)
	used := reach(where(w.nodes, func(n *node) bool { return !below[n] }), doomed)
	gone := where(w.nodes, func(n *node) bool { return below[n] && !used[n] })
	require.Len(t, removed, len(gone))
	for _, n := range gone {
		n.removed = true
	}
	for _, n := range where(w.nodes, (*node).in) {
		if n.contents = where(n.contents, func(element *node) bool { return element != doomed }); n.lid == doomed {
			n.lid = nil
		}
	}
}

func (w *world) WriteAndRead(t *rapid.T) {
	for _, n := range where(w.nodes, func(n *node) bool { return !n.in() }) {
		require.NoError(t, w.model.Add(n.x))
		w.adopt(t, n)
	}
	var file bytes.Buffer
	require.NoError(t, part21.Write(&file, w.model))
	var err error
	w.model, err = part21.Read(&file, yard.Schema)
	require.NoError(t, err)
	for _, n := range w.nodes {
		n.x = w.model.Instance(n.id)
	}
	w.frozen = false
}

func (w *world) Validate(t *rapid.T) {
	report, err := w.model.Validate(t.Context())
	require.NoError(t, err)
	w.sync(t)
	for _, n := range where(w.nodes, func(n *node) bool { return n.isCrate && n.in() }) {
		faulty := slices.ContainsFunc(n.targets(), func(target *node) bool { return target.removed })
		require.Equal(t, faulty, slices.ContainsFunc(report.Findings, func(f express.Finding) bool { return f.ID == n.id }), n.x)
	}
}

func (w *world) nodesOf(instances []express.Instance) []*node {
	nodes := []*node{}
	for _, x := range instances {
		nodes = append(nodes, where(w.nodes, func(n *node) bool { return express.Same(n.x, x) })...)
	}
	return nodes
}

func (w *world) elements(t *rapid.T, n *node, attribute string) []*node {
	v, err := w.model.Get(n.x, attribute)
	require.NoError(t, err)
	var instances []express.Instance
	for _, element := range v.Elements() {
		instances = append(instances, element.Instance())
	}
	return w.nodesOf(instances)
}

func sameSet(a, b []*node) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(n *node) bool { return !slices.Contains(b, n) })
}

// Check runs after each edit.
func (w *world) Check(t *rapid.T) {
	members := where(w.nodes, (*node).in)
	require.Equal(t, len(members), w.model.Len())
	require.True(t, sameSet(members, w.nodesOf(slices.Collect(express.All[express.Instance](w.model)))))
	for _, n := range where(w.nodes, func(n *node) bool { return !n.in() }) {
		require.Zero(t, express.ID(n.x))
	}
	for _, n := range members {
		require.True(t, express.Same(n.x, w.model.Instance(n.id)))
		users := where(members, func(user *node) bool { return slices.Contains(user.targets(), n) })
		require.True(t, sameSet(users, w.nodesOf(express.UsedIn[express.Instance](n.x))), "users of %v", n.x)
		if n.hidden {
			continue
		}
		name, err := w.model.Get(n.x, "name")
		require.NoError(t, err)
		require.Equal(t, n.name, name.Text())
		holders := where(users, func(user *node) bool { return slices.Contains(user.contents, n) })
		require.True(t, sameSet(holders, w.elements(t, n, "held_by")), "holders of %v", n.x)
		if n.isCrate {
			contents, isHidden := w.elements(t, n, "contents"), func(n *node) bool { return n.hidden }
			require.True(t, slices.Equal(where(n.contents, isShown), where(contents, isShown)), n.x)
			require.True(t, sameSet(where(n.contents, isHidden), where(contents, isHidden)), n.x)
		}
	}
}

func TestRandomEditsAgreeWithAPlainModel(t *testing.T) {
	loaded := sample.Load(t, "yard.exp")
	seeded.Check(t, func(r *rapid.T) { r.Repeat(rapid.StateMachineActions(newWorld(t, loaded))) })
}
