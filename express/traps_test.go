package express_test

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/generated/arm"
	"github.com/expressc/expressc/generated/mim"
	"github.com/expressc/expressc/internal/testutil/sample/yard"
)

// The package yard was generated with --only. It lacks the entity animal, and
// shows barrel, drum and leaky as supertypes.
const livestock = `#1=THING('a'); #2=ANIMAL('cow',$,$); #3=THING('b'); #4=THING('new');`

func TestWhatAFieldCannotShowSurvivesAnEdit(t *testing.T) {
	for want, edit := range map[string]func(c *yard.Crate, fresh yard.Cargo){
		"#1,#2,HERD((#2)),#3,#4": func(c *yard.Crate, fresh yard.Cargo) { c.Contents = append(c.Contents, fresh) },
		"#4,#2,HERD((#2)),#3":    func(c *yard.Crate, fresh yard.Cargo) { c.Contents[0] = fresh },
		"#2,HERD((#2)),#3":       func(c *yard.Crate, _ yard.Cargo) { c.Contents = c.Contents[1:] },
		"#3,#1,#2,HERD((#2))":    func(c *yard.Crate, _ yard.Cargo) { c.Contents = []yard.Cargo{c.Contents[1], c.Contents[0]} },
		"#2,HERD((#2))":          func(c *yard.Crate, _ yard.Cargo) { c.Contents = nil },
	} {
		model := read(t, yard.Schema, livestock+`#5=CRATE('c',0,(#1,#2,HERD((#2)),#3),$);`)
		crate := model.Instance(5).(*yard.Crate)
		require.Len(t, crate.Contents, 2)
		edit(crate, model.Instance(4).(*yard.Thing))
		assert.Contains(t, records(t, model), "#5=CRATE('c',0,("+want+"),$);")

		copied := *crate
		require.NoError(t, model.Add(&copied))
		assert.Contains(t, records(t, model), "#6=CRATE('c',0,("+want+"),$);")

		set(t, model, 5, "contents", references(model, 1))
		assert.Contains(t, records(t, model), "#5=CRATE('c',0,(#1),$);", "Set replaces all")
	}
}

func TestWhatNestedFieldsCannotShowSurvivesAnEdit(t *testing.T) {
	model := read(t, yard.Schema, livestock+`#5=STAND(1.); #6=PALLET(#5,((#1,#2),(#2),(#3),(#2,#3)),(#2,#1,$));`)
	pallet, fresh := model.Instance(6).(*yard.Pallet), model.Instance(4).(*yard.Thing)
	pallet.Rows[0] = append(pallet.Rows[0], fresh)
	pallet.Rows = pallet.Rows[:3]
	pallet.Corners[2] = fresh
	assert.Contains(t, records(t, model), "#6=PALLET(#5,((#1,#2,#4),(#2),(#3),(#2)),(#2,#1,#4));")
}

func TestAnAssignmentStillMendsAFaultyAggregate(t *testing.T) {
	model := read(t, yard.Schema, `#1=THING('a'); #2=CRATE('c',0,(#99,#1,7),$);`)
	crate := model.Instance(2).(*yard.Crate)
	crate.Contents = append(crate.Contents, yard.Label("x"))
	assert.Empty(t, verdicts(t, model))
}

func TestASubtypeThatWasLeftOutAppearsAsItsSupertype(t *testing.T) {
	written := []string{
		"#1=LEAKY(2.,0.5);", "#2=PALLET(#1,(),$);", "#3=BARREL('oak',.RAW.,LABEL('cork'));",
		"#4=DRUM('note',*,.PAINTED.,#3);", "#5=(BARREL(.RAW.,HERD((#7)))TAGGED('t')THING('both'));",
		"#6=CRATE('c',0,(#3,#4,#5),$);", "#7=ANIMAL('cow',$,$);",
	}
	model := read(t, yard.Schema, strings.Join(written, "\n"))
	assert.Equal(t, written, records(t, model))
	assert.Equal(t, []string{"#1 structure", "#3 structure", "#4 structure", "#5 structure", "#7 structure"},
		verdicts(t, model), "the report says whose own rules were not run")

	base, crate := model.Instance(2).(*yard.Pallet).Base, model.Instance(6).(*yard.Crate)
	require.NotNil(t, base)
	assert.InDelta(t, 2, base.Height, 0)
	assert.Equal(t, []string{"leaky"}, yard.Schema.EntityNames(base))
	require.Len(t, crate.Contents, 3)
	barrel := crate.Contents[0].(*yard.Thing)
	assert.Equal(t, []*yard.Crate{crate}, barrel.HeldBy())
	assert.Equal(t, []uint64{4, 6}, idsOf(express.UsedIn[express.Instance](barrel)))

	base.Height, barrel.Name = 3, "ash"
	copied := *barrel
	require.NoError(t, model.Add(&copied))
	assert.Subset(t, records(t, model), []string{
		"#1=LEAKY(3.,0.5);", "#3=BARREL('ash',.RAW.,LABEL('cork'));", "#8=BARREL('ash',.RAW.,LABEL('cork'));",
	})
	_, err := model.New("barrel")
	require.ErrorContains(t, err, "no entity")
}

func TestAConvertedStructIsOfItsNewEntity(t *testing.T) {
	model, length := express.NewModel(arm.Schema), &arm.LengthUnit{Name: "inch"}
	require.NoError(t, model.Add(length))
	added, referred := arm.TimeUnit(*length), arm.MassUnit(*length)
	assert.Zero(t, express.ID(&added))
	assert.Equal(t, "TIME_UNIT('inch',.F.)", fmt.Sprint(&added))
	require.NoError(t, model.Add(&added, &arm.ValueWithUnit{Unit: &referred}))
	require.NoError(t, model.Add((*arm.TimeUnit)(length)), "a converted pointer is the same instance")
	assert.Equal(t, []string{
		"#1=LENGTH_UNIT('inch',.F.);", "#2=TIME_UNIT('inch',.F.);", "#3=VALUE_WITH_UNIT(#4,$);", "#4=MASS_UNIT('inch',.F.);",
	}, records(t, model))
}

func TestACopyOfARemovedInstanceIsANewOne(t *testing.T) {
	model, unit := express.NewModel(arm.Schema), &arm.Unit{Name: "inch"}
	require.NoError(t, model.Add(unit))
	require.True(t, model.Remove(unit))
	added, referred := *unit, *unit
	require.NoError(t, model.Add(&added, &arm.ValueWithUnit{Unit: &referred}, unit))
	assert.Equal(t, []uint64{2, 4, 1}, idsOf([]*arm.Unit{&added, &referred, unit}))
}

func TestAnOverwrittenStructIsAnErrorAndNoPanic(t *testing.T) {
	for name, overwrite := range map[string]func(x, other *yard.Crate){
		"by a literal": func(x, _ *yard.Crate) { *x = yard.Crate{} },
		"by another":   func(x, other *yard.Crate) { *x = *other },
	} {
		for _, warm := range []bool{false, true} {
			model := read(t, yard.Schema, `#1=CRATE('a',0,(#3),$); #2=CRATE('b',0,(#3),#1); #3=THING('t');`)
			other := model.Instance(2).(*yard.Crate)
			x, thing := other.Lid.(*yard.Crate), other.Contents[0].(*yard.Thing)
			if warm {
				require.Len(t, thing.HeldBy(), 2)
				require.Len(t, express.UsedIn[*yard.Crate](thing), 2)
			}
			overwrite(x, other)

			assert.Nil(t, model.Instance(1), name)
			assert.Same(t, other, model.Instance(2), name)
			assert.Equal(t, []*yard.Crate{other}, thing.HeldBy(), name)
			assert.Equal(t, []*yard.Crate{other}, express.UsedIn[*yard.Crate](thing), name)
			crates, err := model.InstancesOf("crate")
			require.NoError(t, err)
			assert.Len(t, crates, 1, name)
			_, err = model.Validate(t.Context())
			require.ErrorContains(t, err, "overwritten", name)
			_, err = model.Delete(thing)
			require.ErrorContains(t, err, "overwritten", name)
		}
	}
}

func TestEveryChangeEndsAFreeze(t *testing.T) {
	for name, change := range map[string]func(*express.Model, *yard.Crate){
		"Add of a member":     func(m *express.Model, c *yard.Crate) { _ = m.Add(c) },
		"a failed Add":        func(m *express.Model, _ *yard.Crate) { _ = m.Add(nil) },
		"Remove":              func(m *express.Model, _ *yard.Crate) { m.Remove(m.Instance(3)) },
		"Remove of no member": func(m *express.Model, _ *yard.Crate) { m.Remove(&yard.Thing{}) },
		"a failed Set":        func(m *express.Model, c *yard.Crate) { _ = m.Set(c, "nothing", express.Value{}) },
		"a failed New":        func(m *express.Model, _ *yard.Crate) { _, _ = m.New("nothing") },
		"Import of a member":  func(m *express.Model, c *yard.Crate) { _, _ = express.Import[*yard.Crate](m, c) },
	} {
		model := read(t, yard.Schema, `#1=THING('a'); #2=CRATE('c',0,(),$); #3=THING('spare');`)
		thing, crate := model.Instance(1).(*yard.Thing), model.Instance(2).(*yard.Crate)
		require.NoError(t, model.Freeze())
		change(model, crate)
		crate.Contents = []yard.Cargo{thing, &yard.Thing{Name: "new"}}
		assert.Equal(t, []*yard.Crate{crate}, thing.HeldBy(), name)
		assert.Equal(t, []*yard.Crate{crate}, express.UsedIn[*yard.Crate](thing), name)
		assert.Empty(t, verdicts(t, model), name)
	}
}

func together(read func()) {
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(read)
	}
	readers.Wait()
}

// The race detector is what fails these two.
func TestReadersOfAnEditedModelDoNotRace(t *testing.T) {
	for range 20 {
		model := read(t, yard.Schema, livestock+`
			#5=CRATE('c',0,(#1,#2),$); #6=(CRATE(0,(#1),$)TAGGED('t')THING('both')); #7=BARREL('oak',.RAW.,#1);`)
		thing, crate := model.Instance(1).(*yard.Thing), model.Instance(5).(*yard.Crate)
		both, _ := express.As[*yard.Tagged](model.Instance(6))
		literal, copied, barrel := &yard.Crate{Contents: []yard.Cargo{thing}}, *crate, *model.Instance(7).(*yard.Thing)
		crate.Contents, both.Name = append(crate.Contents, literal, &copied, &barrel), "renamed"
		require.True(t, model.Remove(model.Instance(3)))

		together(func() {
			assert.Len(t, thing.HeldBy(), 2)
			assert.Len(t, express.UsedIn[express.Instance](thing), 3)
			for x := range express.All[express.Instance](model) {
				assert.True(t, express.Equal(x, model.Instance(express.ID(x))))
				assert.NotEmpty(t, fmt.Sprint(x, express.References(x)))
				_, checked := express.Check(t.Context(), yard.Schema, x)
				_, imported := express.Import[express.Instance](express.NewModel(yard.Schema), x)
				assert.NoError(t, errors.Join(checked, imported)) //nolint:testifylint // require must not run on another goroutine.
			}
			assert.Zero(t, express.ID(literal))
			assert.Empty(t, copied.HeldBy())
			if name, err := model.Get(both, "name"); assert.NoError(t, err) {
				assert.Equal(t, "renamed", name.Text())
			}
			assert.Equal(t, 6, model.Len())
		})
	}
}

func TestAMappingOnlyReads(t *testing.T) {
	model := read(t, mim.Schema, millimetres+`
		#3=REPRESENTATION_CONTEXT('c','document parameters'); #4=DESCRIPTIVE_REPRESENTATION_ITEM('data format','DXF');
		#5=REPRESENTATION('document format',(#4),#3);`)
	representation := model.Instance(5).(*mim.Representation)
	representation.Items = append(representation.Items, &mim.DescriptiveRepresentationItem{Name: "size format"})
	require.True(t, model.Remove(model.Instance(2)))
	together(func() {
		mapped, err := mim.MapDocumentProperties(model)
		if assert.NoError(t, err) {
			assert.Len(t, mapped.AllDescriptiveDocumentProperty(), 2)
		}
		assert.Equal(t, 4, model.Len())
		assert.Len(t, express.UsedIn[express.Instance](model.Instance(4)), 1)
	})
}

func TestAskingForAStructSaysThatAnInstanceIsAPointer(t *testing.T) {
	model := read(t, arm.Schema, documentProperty)
	assert.PanicsWithValue(t, "express: an instance is a pointer: write All[*arm.DigitalFile], not All[arm.DigitalFile]",
		func() { express.All[arm.DigitalFile](model) })
	assert.Panics(t, func() { express.UsedIn[arm.DigitalFile](model.Instance(1)) })
	assert.Panics(t, func() { express.As[arm.DigitalFile](model.Instance(1)) })
}

func TestMethodsTakeNil(t *testing.T) {
	var thing *yard.Thing
	var unit *mim.LengthUnit
	assert.Empty(t, thing.GetName())
	assert.Empty(t, thing.GetHeldBy())
	assert.Nil(t, unit.GetDimensions())
	assert.Equal(t, "<nil>", fmt.Sprint(thing))
	assert.Empty(t, express.References(thing))
	assert.True(t, express.Equal(thing, nil))
	assert.False(t, express.Equal(thing, &yard.Thing{}))
}

func TestTheFindingSaysHowToSetZero(t *testing.T) {
	model := read(t, yard.Schema, `#1=CRATE('c',$,(),$);`)
	model.Instance(1).(*yard.Crate).Count = 0
	findings := validate(t, model).Findings
	require.Len(t, findings, 1)
	assert.Contains(t, findings[0].Message, "Model.Set")
	set(t, model, 1, "count", express.IntValue(0))
	assert.Empty(t, verdicts(t, model))
}

func TestAnInstancePrintsAsItsRecord(t *testing.T) {
	check := func(t *testing.T, schema *express.Schema, data string) {
		model := read(t, schema, data)
		var printed []string
		for x := range express.All[express.Instance](model) {
			printed = append(printed, fmt.Sprintf("%v;", x))
		}
		assert.Equal(t, records(t, model), printed)
	}
	onBothBackEnds(t, arm.Schema, func(t *testing.T, schema *express.Schema) {
		check(t, schema, documentProperty+`#10=UNIT('it''s \\ \X\0A',#99); #11=VENDOR(1.5E-7,"1F",(A(.B.),$),-1.E20); #12=UNIT('a',.T.,3);`)
	})
	onBothBackEnds(t, mim.Schema, func(t *testing.T, schema *express.Schema) { check(t, schema, millimetres) })
	check(t, yard.Schema, `#1=SIGN('a'); #2=BOARD('b','c'); #3=DRUM('note',*,.PAINTED.,LABEL('x'));`)

	cycle := &yard.Crate{Name: "Tür", Contents: []yard.Cargo{yard.Label("x")}}
	cycle.Lid = cycle
	for _, verb := range []string{"%v", "%+v", "%#v", "%s"} {
		assert.Equal(t, "CRATE('Tür',0,(LABEL('x')),CRATE(...))", fmt.Sprintf(verb, cycle))
	}
}
