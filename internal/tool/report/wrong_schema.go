package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/runtime/exchange"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/support/phrase"
)

// unknownEntities counts the instances of which the schema knows no entity.
type unknownEntities struct {
	instances int
	commonest []string // the keywords, the most used first
}

const (
	// countedKeywords bounds the memory for a file in which each record has a keyword of its own.
	countedKeywords = 1000
	shownKeywords   = 5
)

func findUnknown(model *impl.Model) unknownEntities {
	var unknown unknownEntities
	if exchange.SourceOf(model).Abbreviated {
		return unknown // the schema may well be right, and the one finding says what is missing
	}
	uses := map[string]int{}
	for _, o := range model.Objects() {
		if o == nil || len(o.Shape().Leaves) > 0 || len(o.Surplus()) == 0 {
			continue
		}
		unknown.instances++
		if keyword := o.Surplus()[0].Keyword; len(uses) < countedKeywords || uses[keyword] > 0 {
			uses[keyword]++
		}
	}
	keywords := slices.SortedFunc(maps.Keys(uses), func(a, b string) int { return cmp.Or(uses[b]-uses[a], strings.Compare(a, b)) })
	for _, keyword := range keywords[:min(len(keywords), shownKeywords)] {
		unknown.commonest = append(unknown.commonest, strings.Clone(keyword))
	}
	return unknown
}

// isWrongSchema reports whether so many instances are unknown that the file is plainly
// not of the schema. A few are an exporter's own, or another edition's.
func (u unknownEntities) isWrongSchema(all int, namesAnother bool) bool {
	const otherNameShare, sameNameShare = 4, 2 // one instance in so many
	return u.instances > 0 && (namesAnother && u.instances*otherNameShare >= all ||
		u.instances*sameNameShare >= all && len(u.commonest) == shownKeywords)
}

// CannotBeChecked reports whether a file was read with a plainly wrong schema, or without its short names.
func CannotBeChecked(model *express.Model) bool {
	source := exchange.SourceOf((*impl.Model)(model))
	if source.Abbreviated || !source.HasUnknown {
		return source.Abbreviated
	}
	namesAnother := slices.ContainsFunc(part21.Findings(model), func(finding express.Finding) bool { return keyOf(&finding).aboutSchema })
	return findUnknown((*impl.Model)(model)).isWrongSchema(model.Len(), namesAnother)
}

// wrongSchema says why the file is plainly not of the schema that it was read with, or returns "".
func (f *File) wrongSchema() string {
	if f.count(standsAsError) == 0 || !f.unknown.isWrongSchema(f.Report.Instances, f.otherSchema != nil) {
		return ""
	}
	var cause string
	if f.otherSchema != nil {
		cause = f.otherSchema.Message + "; "
	}
	return fmt.Sprintf("%sthe schema has no entity for %d of the file's %s, such as %s",
		cause, f.unknown.instances, phrase.Counted(f.Report.Instances, "instance"), strings.Join(f.unknown.commonest, ", "))
}
