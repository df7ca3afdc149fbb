package listing

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/runtime/refpath"
	"github.com/expressc/expressc/internal/tool/report"
)

// WriteText writes a line for each object and for each of its targets, then the gaps and a count.
func (l *Listing) WriteText(w io.Writer) error {
	out := bufio.NewWriter(w)
	line := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format+"\n", args...) } // Flush has the error
	for _, object := range l.Objects {
		line("%s %s  [%s]", object.Entity, describe(impl.Ref(object.Instance)), place(object.Clause, object.Variant))
		for _, attribute := range object.Attributes {
			if len(attribute.Targets) == 0 {
				line("  %s: none found", attribute.Name)
			}
			for _, target := range attribute.Targets {
				line("  %s: %s%s  [%s]", attribute.Name, armTypes(target), describe(target.Value), places(target))
			}
		}
	}
	if len(l.Gaps) > 0 {
		line("The schema cannot express:")
	}
	for _, gap := range l.Gaps {
		heading := gap.Variant.Element
		if gap.Variant.Target != "" {
			heading += " to " + gap.Variant.Target
		}
		if gap.Partial {
			heading += ", in part"
		}
		line("  [%s] %s: %s", place(gap.Variant.Clause, gap.Variant.Number), heading, gap.Reason)
	}
	noun := "objects"
	if len(l.Objects) == 1 {
		noun = "object"
	}
	line("%s: %d %s of %s", report.Printable(l.Path), len(l.Objects), noun, l.Module)
	return out.Flush()
}

func place(clause string, variant int) string {
	if variant == 0 {
		return clause
	}
	return clause + " variant " + strconv.Itoa(variant)
}

func places(target refpath.Target) string {
	var all []string
	for _, variant := range target.Variants {
		all = append(all, place(variant.Clause, variant.Number))
	}
	return strings.Join(all, ", ")
}

func armTypes(target refpath.Target) string {
	var types []string
	for _, variant := range target.Variants {
		if variant.Target != "" && !slices.Contains(types, variant.Target) {
			types = append(types, variant.Target)
		}
	}
	if types == nil {
		return ""
	}
	return strings.Join(types, " or ") + " "
}

func describe(v impl.Value) string {
	switch {
	case v.Object() != nil:
		return "#" + strconv.FormatUint(v.Object().ID(), 10) + "=" + v.Object().Shape().String()
	case v.Kind() == impl.KindString:
		// Value.String would cut a long one short.
		return "'" + report.Printable(strings.ReplaceAll(v.Text(), "'", "''")) + "'"
	}
	return v.String()
}
