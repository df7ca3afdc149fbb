package rt_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/rt"
)

// The literal has every field that generated packages of version 1 set in the tables that hold code.
func TestTablesOfVersion1StillFit(t *testing.T) {
	holds := func(*rt.Context, rt.Value) bool { return true }
	one := func(*rt.Context, rt.Value) rt.Value { return rt.Int(1) }
	where := []rt.RuleSpec{{Label: "w", Text: "TRUE", Holds: holds, Forbids: false}}
	bound := rt.Bound{Known: false, Value: 0, Formula: one}
	visible := rt.Visibility{Modules: []uint16{}, Renames: []rt.Rename{}}

	schema := rt.NewSchema(&rt.Spec{
		Modules: []rt.ModuleSpec{{Name: "s", ObjectID: "", Root: true}},
		Entities: []rt.EntitySpec{{
			Name: "e", ShortName: "", Module: 0, Visible: visible, Abstract: false, Supertypes: []rt.TypeID{},
			Unique: []rt.UniqueSpec{}, Where: where, Go: nil, Any: nil, Fields: []rt.AttributeID{},
		}},
		Types: []*rt.TypeSpec{{
			Name: "t", Module: 0, Visible: visible, Where: where, Base: 0, Kind: rt.KindList,
			Element: rt.TypeReal, Low: bound, High: bound, Unique: false, Sparse: false, Width: rt.Bound{}, Fixed: false,
			Items: []string{}, Members: []rt.TypeID{}, Go: nil,
		}},
		Attributes: []rt.AttributeSpec{{
			Name: "a", Entity: rt.FirstEntity, Kind: rt.Derived, Type: rt.TypeInteger, Optional: false, Redeclares: 0, Derive: one, For: 0,
		}},
		Constraints: []rt.ConstraintSpec{},
		Rules:       []rt.GlobalRuleSpec{{Name: "r", Module: 0, For: []rt.TypeID{rt.FirstEntity}, Where: where}},
	})
	model := express.NewModel(schema)
	x, err := model.New("e")
	require.NoError(t, err)
	derived, err := model.Get(x, "a")
	require.NoError(t, err)
	assert.Equal(t, "1", derived.String())
}
