// Package listing reports what a mapping finds: a checked module and a
// population go in, the ARM objects come out as text or JSON.
package listing

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/mapping"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/runtime/refpath"
)

// Listing is the ARM objects of one file. Names are in lower case in JSON only.
type Listing struct {
	Path, Module, Part string
	Objects            []Object
	// Gaps holds each variant that the file's schema cannot express, once.
	Gaps []refpath.Gap
	// Failures holds the derived attributes on a path that could not be evaluated.
	Failures []error
}

// Object is an instance seen as an ARM entity.
type Object struct {
	Entity   string
	Instance *impl.Object
	Clause   string
	// Variant is 0 for a clause without variants.
	Variant    int
	Attributes []Attribute
}

// Attribute is a mapped attribute of an object. It has no targets if no path leads to a value.
type Attribute struct {
	Name    string
	Targets []refpath.Target
}

// Make runs a mapping. Objects come in the order of their clauses, then of the model.
func Make(ctx context.Context, path string, module *mapping.Module, model *express.Model) (*Listing, error) {
	run, err := refpath.New(ctx, (*impl.Model)(model), module.Spec())
	if err != nil {
		return nil, err
	}
	listing := &Listing{Path: path, Module: module.Name, Part: module.Part}
	for i, entity := range module.Entities {
		for _, instance := range run.Objects(i) {
			object := Object{Entity: entity.ARM.Name, Instance: instance, Clause: entity.Clause}
			if variant, _ := run.Match(i, instance); variant != nil {
				object.Clause, object.Variant = variant.Clause, variant.Number
			}
			for j, attribute := range entity.Attributes {
				object.Attributes = append(object.Attributes, Attribute{attribute.ARM.Name, run.Targets(i, j, instance)})
			}
			listing.Objects = append(listing.Objects, object)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	listing.Gaps, listing.Failures = ownGaps(run.Gaps()), run.Failures()
	return listing, nil
}

// ownGaps drops the repeats that inheritance and templates bring, and sorts by clause.
func ownGaps(gaps []refpath.Gap) []refpath.Gap {
	compare := func(a, b refpath.Gap) int {
		return cmp.Or(
			slices.CompareFunc(strings.Split(a.Variant.Clause, "."), strings.Split(b.Variant.Clause, "."), compareNumbers),
			cmp.Compare(a.Variant.Number, b.Variant.Number),
			cmp.Compare(a.Reason, b.Reason))
	}
	slices.SortFunc(gaps, compare)
	return slices.CompactFunc(gaps, func(a, b refpath.Gap) bool { return compare(a, b) == 0 })
}

func compareNumbers(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }

// MisfitWarning says why a listing may be short: an unknown entity could be a subtype of one on a path.
func MisfitWarning(model *express.Model) []express.Finding {
	misfits := slices.DeleteFunc(slices.Clone((*impl.Model)(model).Objects()), func(o *impl.Object) bool { return len(o.Surplus()) == 0 })
	if len(misfits) == 0 {
		return nil
	}
	return []express.Finding{{
		Severity: express.SeverityWarning, Kind: express.KindStructure, ID: misfits[0].ID(), Line: misfits[0].Line(),
		Message: fmt.Sprintf("objects may be missed where an instance has an unknown entity or the wrong number of attributes: %d in all, which validate lists", len(misfits)),
	}}
}
