package lsp

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/internal/support/phrase"
	"github.com/expressc/expressc/resolver"
)

// A description is EXPRESS, or a line of an exchange file, and prose about it.
type description struct {
	language, code, prose string
}

func (s *server) hover(doc *document, params *documentParams) (*hover, error) {
	const mostShown = 8
	offset := doc.offset(params.Position)
	if doc.isExchange {
		return s.exchangeHover(doc, offset), nil
	}
	a, err := s.analysisOf(doc)
	if err != nil {
		return nil, err
	}
	u, ok := a.useAt(offset)
	if !ok {
		return nil, nil
	}
	var all []description
	if u.schema != nil {
		all = append(all, description{"express", "SCHEMA " + u.schema.Name + ";", u.schema.Doc})
	}
	for _, object := range u.objects[:min(len(u.objects), mostShown)] {
		all = append(all, describe(object))
	}
	if more := len(u.objects) - mostShown; more > 0 {
		all = append(all, description{prose: fmt.Sprintf("It may also be one of %d more attributes of this name.", more)})
	}
	return &hover{s.markUp(all...), s.places().rangeOf(u.span)}, nil
}

// markUp keeps remarks and strings from being read as Markdown or HTML.
func (s *server) markUp(descriptions ...description) markup {
	var blocks []string
	for _, d := range descriptions {
		prose := strings.TrimSpace(d.prose)
		if s.markdown {
			d.code, prose = fenced(d.language, d.code), escaped(prose)
		}
		for _, block := range []string{d.code, prose} {
			if block != "" {
				blocks = append(blocks, block)
			}
		}
	}
	if !s.markdown {
		return markup{"plaintext", strings.Join(blocks, "\n\n")}
	}
	return markup{"markdown", strings.Join(blocks, "\n\n")}
}

func fenced(language, code string) string {
	if code == "" {
		return ""
	}
	fence := "```"
	for strings.Contains(code, fence) {
		fence += "`"
	}
	return fence + language + "\n" + code + "\n" + fence
}

func escaped(prose string) string {
	var out strings.Builder
	for line := range strings.Lines(prose) {
		line = strings.TrimLeft(line, " \t") // or it would be a block of code
		for i := range len(line) {
			// An underscore within a word means nothing in Markdown, and most names have one.
			inWord := i > 0 && i+1 < len(line) && isWordByte(line[i-1]) && isWordByte(line[i+1])
			if c := line[i]; strings.IndexByte("\\`*[]<>&~|", c) >= 0 || c == '_' && !inWord || i == 0 && strings.IndexByte("#=-+", c) >= 0 {
				out.WriteByte('\\')
			}
			out.WriteByte(line[i])
		}
	}
	return out.String()
}

func describe(object resolver.Object) description {
	declared := object.Declared()
	var code string
	switch object := object.(type) {
	case *resolver.Entity:
		code = entityText(object)
	case *resolver.DefinedType:
		code = definedTypeText(object)
	case *resolver.Attribute:
		code = attributeText(object)
	case *resolver.Algorithm:
		code = algorithmText(object)
	case *resolver.Constant:
		code = "CONSTANT " + abridged(object.Decl.Source()) + ";"
	case *resolver.SubtypeConstraint:
		code = abridged(object.Decl.Source())
	case *resolver.EnumerationItem:
		code = object.Type.Name + "." + object.Name
	case *resolver.Variable:
		code = object.Name + " : " + typeText(object.Type)
	default:
		code = declared.Name + " -- built in"
	}
	if _, isNamedType := object.(resolver.NamedType); isNamedType && declared.Schema != nil {
		code = "-- in schema " + declared.Schema.Name + "\n" + code
	}
	return description{"express", code, declared.Doc}
}

func typeText(t resolver.Type) string {
	if t == nil {
		return "GENERIC"
	}
	return t.String()
}

func oneLine(node ast.Node) string {
	return strings.Join(strings.Fields(node.Location().Source()), " ")
}

func abridged(text string) string {
	const longest = 1000
	if len(text) > longest {
		return strings.ToValidUTF8(text[:longest], "") + " ..."
	}
	return text
}

// aligned lines up the cells of rows, which tabs set apart.
func aligned(rows []string) string {
	var table, out strings.Builder
	cells := tabwriter.NewWriter(&table, 0, 0, 1, ' ', 0)
	_, _ = cells.Write([]byte(strings.Join(rows, "\n"))) // a strings.Builder does not fail
	_ = cells.Flush()
	for line := range strings.Lines(table.String()) {
		out.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return strings.TrimSuffix(out.String(), "\n")
}

func namesOf[T resolver.Object](objects []T) string {
	names := make([]string, len(objects))
	for i, object := range objects {
		names[i] = object.Declared().Name
	}
	return strings.Join(names, ", ")
}

func slotType(slot *resolver.Slot) string {
	return phrase.When(slot.Optional, "OPTIONAL ") + typeText(slot.Type)
}

// entityText lists all attributes, own and inherited, and numbers the parameters of a record.
func entityText(e *resolver.Entity) string {
	rows := []string{"ENTITY " + e.Name + phrase.When(e.Abstract, " ABSTRACT") + phrase.When(len(e.Supertypes) > 0, " SUBTYPE OF ("+namesOf(e.Supertypes)+")") + ";"}
	row := func(slot *resolver.Slot, remarks ...string) {
		if from := slot.Original.Entity; from != e {
			remarks = append(remarks, "from "+from.Name)
		}
		rows = append(rows, "  "+slot.Name+"\t: "+slotType(slot)+";\t"+phrase.When(len(remarks) > 0, "-- "+strings.Join(remarks, ", ")))
	}
	for i, slot := range e.Layout() {
		row(slot, fmt.Sprint(i+1)+phrase.When(slot.Derived, ", derived and written as *"))
	}
	clause := func(keyword string, slots []*resolver.Slot) {
		for _, slot := range slots {
			if slot.Original.Kind != resolver.Explicit {
				if keyword != "" {
					rows, keyword = append(rows, keyword), ""
				}
				row(slot)
			}
		}
	}
	clause("DERIVE", e.Derived())
	clause("INVERSE", e.Inverse())
	return aligned(append(rows, "END_ENTITY;"))
}

func attributeText(a *resolver.Attribute) string {
	text := a.Entity.Name + "." + a.Name + " : " + phrase.When(a.Optional, "OPTIONAL ") + typeText(a.Type)
	if a.Value != nil {
		text += " := " + abridged(oneLine(a.Value))
	}
	if a.For != nil {
		text += " FOR " + a.For.Name
	}
	return text + ";"
}

// definedTypeText gives the whole domain of a select or an enumeration: with
// that of its bases, its extensions and the selects that it lists.
func definedTypeText(t *resolver.DefinedType) string {
	var rows []string
	var pruned []resolver.NamedType
	row := func(name string, from *resolver.DefinedType) {
		rows = append(rows, "  "+name+",\t"+phrase.When(from != t, "-- from "+from.Name))
	}
	head := "TYPE " + t.Name + " = " + oneLine(t.Decl.Underlying)
	switch base := resolver.Base(t).(type) {
	case *resolver.Select:
		head = "TYPE " + t.Name + " = " + phrase.When(base.Extensible, "EXTENSIBLE ") + phrase.When(base.GenericEntity, "GENERIC_ENTITY ") + "SELECT"
		seen := map[resolver.NamedType]bool{}
		for _, each := range append([]*resolver.DefinedType{t}, base.Flattened().Selects...) {
			nested := resolver.Base(each).(*resolver.Select)
			pruned = append(pruned, nested.Own...)
			for _, member := range nested.Members() {
				if _, isSelect := resolver.Base(member.Type).(*resolver.Select); !isSelect && !seen[member.Type] {
					seen[member.Type] = true
					row(member.Type.Declared().Name, member.AddedBy)
				}
			}
		}
	case *resolver.Enumeration:
		head = "TYPE " + t.Name + " = " + phrase.When(base.Extensible, "EXTENSIBLE ") + "ENUMERATION" + phrase.When(len(base.Items()) > 0, " OF")
		for _, item := range base.Items() {
			row(item.Name, item.Type)
		}
	}
	if last := len(rows) - 1; last >= 0 {
		rows[last] = strings.Replace(rows[last], ",\t", "\t", 1)
		head += " (\n" + aligned(rows) + "\n)"
	}
	pruned = slices.DeleteFunc(pruned, func(listed resolver.NamedType) bool { return listed.Declared().Reached })
	head += ";" + phrase.When(len(pruned) > 0, "\n-- listed, but not interfaced here: "+namesOf(pruned)) + phrase.When(len(t.Where) > 0, "\nWHERE")
	for _, rule := range t.Where {
		head += "\n  " + abridged(oneLine(rule.Decl))
	}
	return head
}

func parameterTexts(a *resolver.Algorithm) []string {
	texts := make([]string, len(a.Params))
	for i, parameter := range a.Params {
		texts[i] = phrase.When(parameter.Var, "VAR ") + parameter.Name + " : " + typeText(parameter.Type)
	}
	return texts
}

func algorithmText(a *resolver.Algorithm) string {
	return strings.ToUpper(a.Kind.String()) + " " + a.Name +
		phrase.When(len(a.Params) > 0, "("+strings.Join(parameterTexts(a), "; ")+")") +
		phrase.When(len(a.For) > 0, " FOR ("+namesOf(a.For)+")") +
		phrase.When(a.Kind == resolver.Function, " : "+typeText(a.Result)) + ";"
}
