package moduletest

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/resolver"
)

// A Select is the trial of one select type that the five declare.
type Select[T comparable] struct {
	// Name is the type's name in EXPRESS.
	Name string
	// Members has an instance of each entity in the type's own list, in its order.
	Members []T
	// Hold returns an instance whose Attribute holds a member.
	Hold      func(T) express.Instance
	Attribute string
	// Stranger is an instance that neither the type nor the attribute admits.
	Stranger express.Instance
}

// A SelectTrial is a [Select] of any type.
type SelectTrial interface {
	name() string
	run(*testing.T, selectContext)
}

type selectContext struct {
	schema   *express.Schema
	listings *resolver.Model
	declared *resolver.Select
	compiler *Compiler
}

// RunSelects fails unless every select of the listings has a trial, and passes it.
func RunSelects(t *testing.T, schema *express.Schema, side string, trials ...SelectTrial) {
	model, compiler := listings(t, side), NewCompiler(t)
	selects := map[string]*resolver.Select{}
	for _, each := range model.Types {
		if declared, ok := each.Underlying.(*resolver.Select); ok && each.Schema.Root {
			selects[each.Key] = declared
		}
	}
	for _, trial := range trials {
		declared := selects[trial.name()]
		require.NotNil(t, declared, "%s is tried twice, or is no select of the listings", trial.name())
		delete(selects, trial.name())
		t.Run(trial.name(), func(t *testing.T) { trial.run(t, selectContext{schema, model, declared, compiler}) })
	}
	assert.Empty(t, slices.Sorted(maps.Keys(selects)), "these selects have no trial")
}

func (s Select[T]) name() string { return s.Name }

func (s Select[T]) run(t *testing.T, c selectContext) {
	require.Len(t, s.Members, len(c.declared.Own))
	for i, member := range s.Members {
		instance, ok := express.As[express.Instance](member)
		require.True(t, ok)
		require.Equal(t, []string{c.declared.Own[i].Declared().Name}, c.schema.EntityNames(instance))
		model, holder := express.NewModel(c.schema), s.Hold(member)
		require.NoError(t, model.Add(holder))
		assert.Equal(t, []express.Instance{instance}, s.held(t, model, holder))
		assert.Empty(t, s.faults(t, model, holder), "%T is refused", member)
		c.compiler.Refuses(t, "[]"+goName(t, &member)+"{&%s{}}", goName(t, member), goName(t, s.Stranger))
	}
	s.refusesTheStranger(t, c)
	s.admitsJustItsDomain(t, c)
}

func (s Select[T]) refusesTheStranger(t *testing.T, c selectContext) {
	var none T
	model, holder := express.NewModel(c.schema), s.Hold(none)
	require.NoError(t, model.Add(holder))
	value := express.InstanceValue(s.Stranger)
	if old, err := model.Get(holder, s.Attribute); assert.NoError(t, err) && old.Kind() == express.ValueAggregate {
		value = express.AggregateValue(value)
	}
	require.NoError(t, model.Set(holder, s.Attribute, value))
	faults := s.faults(t, model, holder)
	require.Len(t, faults, 1)
	assert.Contains(t, faults[0].Message, strings.ToLower(c.schema.EntityNames(s.Stranger)[0]))
}

// admitsJustItsDomain tries every entity, so also the members' subtypes and what
// sibling extensions add.
func (s Select[T]) admitsJustItsDomain(t *testing.T, c selectContext) {
	model, domain := express.NewModel(c.schema), c.declared.Flattened().Entities
	for _, entity := range c.listings.Entities {
		instance, err := model.New(entity.Name)
		require.NoError(t, err)
		want := slices.ContainsFunc(domain, entity.Is)
		_, implements := instance.(T)
		assert.Equal(t, want, implements, "the Go interface and %s", entity.Name)
		assert.Equal(t, want, c.schema.Is(instance, s.Name), "the descriptor and %s", entity.Name)
	}
}

func (s Select[T]) held(t *testing.T, model *express.Model, holder express.Instance) []express.Instance {
	value, err := model.Get(holder, s.Attribute)
	require.NoError(t, err)
	if value.Kind() != express.ValueAggregate {
		return []express.Instance{value.Instance()}
	}
	var instances []express.Instance
	for _, element := range value.Elements() {
		instances = append(instances, element.Instance())
	}
	return instances
}

// faults returns the findings on the attribute. The instances are otherwise empty, and have many others.
func (s Select[T]) faults(t *testing.T, model *express.Model, holder express.Instance) []express.Finding {
	return slices.DeleteFunc(validate(t, model), func(f express.Finding) bool {
		return f.Kind != express.KindStructure || f.Attribute != s.Attribute || !express.Same(f.Instance, holder)
	})
}

// goName returns the name of the generated type that a pointer points to.
func goName[Pointer comparable](t *testing.T, pointer Pointer) string {
	_, name, found := strings.Cut(fmt.Sprintf("%T", pointer), ".")
	require.True(t, found)
	return name
}
