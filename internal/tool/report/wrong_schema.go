package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/expressc/expressc/internal/runtime/exchange"
	"github.com/expressc/expressc/internal/runtime/impl"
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

// wrongSchema says why the file is plainly not of the schema that it was read
// with, or returns "". A few unknown entities are an exporter's own, or another edition's.
func (f *File) wrongSchema() string {
	const otherNameShare, sameNameShare = 4, 2 // one instance in so many
	var cause string
	switch unknown, all := f.unknown.instances, f.Report.Instances; {
	case unknown == 0 || f.count(standsAsError) == 0:
		return ""
	case f.otherSchema != nil && unknown*otherNameShare >= all:
		cause = f.otherSchema.Message + "; "
	case unknown*sameNameShare < all || len(f.unknown.commonest) < shownKeywords:
		return ""
	}
	return fmt.Sprintf("%sthe schema has no entity for %d of the file's %s, such as %s",
		cause, f.unknown.instances, counted(f.Report.Instances, "instance"), strings.Join(f.unknown.commonest, ", "))
}
