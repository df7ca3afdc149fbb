package listing

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/runtime/refpath"
)

type jsonListing struct {
	Path          string       `json:"path"`
	Module        string       `json:"module"`
	Part          string       `json:"part,omitempty"`
	Objects       []jsonObject `json:"objects"`
	Inexpressible []jsonGap    `json:"inexpressible"`
}

type jsonPlace struct {
	Clause  string `json:"clause"`
	Variant int    `json:"variant,omitempty"`
	Target  string `json:"target,omitempty"`
}

type jsonObject struct {
	Entity   string `json:"entity"`
	Instance uint64 `json:"instance"`
	Type     string `json:"type"`
	jsonPlace
	Attributes map[string][]jsonTarget `json:"attributes"`
}

type jsonTarget struct {
	Instance *uint64         `json:"instance,omitempty"`
	Value    json.RawMessage `json:"value,omitempty"`
	Type     string          `json:"type,omitempty"`
	Clauses  []jsonPlace     `json:"clauses"`
}

type jsonGap struct {
	jsonPlace
	Element string `json:"element"`
	Reason  string `json:"reason"`
	Partial bool   `json:"partial,omitempty"`
}

// WriteJSON writes the listing as one JSON object.
func (l *Listing) WriteJSON(w io.Writer) error {
	out := jsonListing{Path: l.Path, Module: strings.ToLower(l.Module), Part: l.Part, Objects: []jsonObject{}, Inexpressible: []jsonGap{}}
	for _, object := range l.Objects {
		attributes := map[string][]jsonTarget{}
		for _, attribute := range object.Attributes {
			targets := make([]jsonTarget, len(attribute.Targets))
			for i, target := range attribute.Targets {
				targets[i] = newJSONTarget(target)
			}
			attributes[strings.ToLower(attribute.Name)] = targets
		}
		out.Objects = append(out.Objects, jsonObject{
			Entity: strings.ToLower(object.Entity), Instance: object.Instance.ID(), Type: object.Instance.Shape().String(),
			jsonPlace: jsonPlace{Clause: object.Clause, Variant: object.Variant}, Attributes: attributes,
		})
	}
	for _, gap := range l.Gaps {
		out.Inexpressible = append(out.Inexpressible, jsonGap{newJSONPlace(gap.Variant), strings.ToLower(gap.Variant.Element), gap.Reason, gap.Partial})
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(out)
}

func newJSONPlace(variant *refpath.Variant) jsonPlace {
	return jsonPlace{variant.Clause, variant.Number, strings.ToLower(variant.Target)}
}

func newJSONTarget(target refpath.Target) jsonTarget {
	var out jsonTarget
	for _, variant := range target.Variants {
		out.Clauses = append(out.Clauses, newJSONPlace(variant))
	}
	if o := target.Value.Object(); o != nil {
		out.Instance, out.Type = new(o.ID()), o.Shape().String()
	} else {
		out.Value, out.Type = jsonValue(target.Value, 0), strings.ToLower(target.Value.Type().Name)
	}
	return out
}

func jsonValue(v impl.Value, depth int) json.RawMessage {
	text := v.String()
	switch kind := v.Kind(); {
	case kind == impl.KindUnset:
		return json.RawMessage("null")
	case kind == impl.KindEntity:
		return fmt.Appendf(nil, `{"instance":%d}`, v.Object().ID())
	case kind.IsAggregate() && depth < impl.MaxNesting:
		elements := make([][]byte, v.Len())
		for i := range elements {
			elements[i] = jsonValue(v.At(i), depth+1)
		}
		return fmt.Appendf(nil, "[%s]", bytes.Join(elements, []byte(",")))
	case kind == impl.KindInteger:
		return strconv.AppendInt(nil, v.Int(), 10)
	case kind.IsNumeric() && !math.IsInf(v.Real(), 0) && !math.IsNaN(v.Real()):
		return strconv.AppendFloat(nil, v.Real(), 'g', -1, 64)
	case kind.IsLogical() && v.Truth() != impl.Unknown:
		return strconv.AppendBool(nil, v.Truth() == impl.True)
	case kind.IsLogical():
		text = "unknown"
	case kind == impl.KindString || kind == impl.KindBinary || kind == impl.KindEnumeration:
		text = v.Text()
	}
	quoted, _ := json.Marshal(text) // a string always can be
	return quoted
}
