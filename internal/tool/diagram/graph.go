package diagram

import (
	"bytes"
	"fmt"
	"html"
	"strings"
)

// symbol is a kind of box.
type symbol uint8

const (
	entityBox symbol = iota
	definedBox
	selectBox
	enumerationBox
	simpleBox
	schemaBox
	constraintOval
	usedBox       // an inter-schema reference to what a USE brings in
	referencedBox // the same for REFERENCE, and for what is interfaced implicitly
	junction      // where a line branches; its text is the operator
)

// stroke is a kind of line.
type stroke uint8

const (
	normal stroke = iota
	dashed
	thick
)

type node struct {
	id     int
	symbol symbol
	text   string
	// caption is a smaller line under the text.
	caption string
	// faint marks a node whose relationships are left out, and marked the focus.
	faint, marked      bool
	incoming, outgoing int
	// width is the least width in points.
	width int
}

func (n *node) isLeaf() bool { return n.incoming == 1 && n.outgoing == 0 }

// edge ends in an open circle, unless it leads to a junction.
type edge struct {
	from, to *node
	stroke   stroke
	label    []string
	// backward lays the line out from its circle, so that an inverse does not turn the picture round.
	backward bool
}

type graph struct {
	title string
	nodes []*node
	edges []*edge
}

func (g *graph) add(symbol symbol, text string) *node {
	n := &node{id: len(g.nodes) + 1, symbol: symbol, text: text}
	g.nodes = append(g.nodes, n)
	return n
}

func (g *graph) connect(from, to *node, stroke stroke, label ...string) *edge {
	e := &edge{from: from, to: to, stroke: stroke, label: label}
	g.edges = append(g.edges, e)
	from.outgoing++
	to.incoming++
	return e
}

const preamble = `  graph [rankdir=LR, nodesep=0.2, ranksep=0.5, pad=0.2];
  node [fontname=Arial, fontsize=11, shape=box, height=0.3, margin="0.12,0.04"];
  edge [fontname=Arial, fontsize=10, arrowhead=odot, arrowsize=0.9];
`

// alignFans gives the boxes at the ends of a fan one width. Graphviz centres
// them on a column, and their lines are easier to follow to a straight edge.
func (g *graph) alignFans() {
	const pointsPerCharacter, padding = 5.4, 20
	fans := make(map[*node][]*node)
	for _, e := range g.edges {
		if e.to.isLeaf() && !e.backward {
			fans[e.from] = append(fans[e.from], e.to)
		}
	}
	for _, fan := range fans {
		longest := 0
		for _, n := range fan {
			for line := range strings.SplitSeq(n.text, ".") {
				longest = max(longest, len(line))
			}
		}
		for _, n := range fan {
			n.width = int(float64(longest)*pointsPerCharacter) + padding
		}
	}
}

func (g *graph) dot() []byte {
	g.alignFans()
	var out bytes.Buffer
	fmt.Fprintf(&out, "digraph %s {\n%s", quoted(g.title), preamble)
	for _, n := range g.nodes {
		fmt.Fprintf(&out, "  n%d [%s];\n", n.id, strings.Join(n.attributes(), ", "))
	}
	for _, e := range g.edges {
		from, to := e.from, e.to
		if e.backward {
			from, to = to, from
		}
		fmt.Fprintf(&out, "  n%d -> n%d", from.id, to.id)
		if attributes := e.attributes(); len(attributes) > 0 {
			fmt.Fprintf(&out, " [%s]", strings.Join(attributes, ", "))
		}
		out.WriteString(";\n")
	}
	out.WriteString("}\n")
	return out.Bytes()
}

func (n *node) attributes() []string {
	var style, attributes []string
	switch n.symbol {
	case entityBox:
		attributes = []string{"label=" + quoted(n.text)}
	case definedBox:
		style, attributes = []string{"dashed"}, []string{"label=" + quoted(n.text)}
	case selectBox:
		style, attributes = []string{"dashed"}, barred(bar("R", "dashed")+cell(n.text))
	case enumerationBox:
		style, attributes = []string{"dashed"}, barred(cell(n.text)+bar("L", "dashed"))
	case simpleBox:
		attributes = barred(cell(n.text) + bar("L", "solid"))
	case schemaBox:
		attributes = []string{"shape=record", "label=" + quoted(n.text+"|")}
	case constraintOval:
		attributes = []string{"shape=ellipse", "label=" + quoted(n.text)}
	case usedBox:
		attributes = n.reference()
	case referencedBox:
		style, attributes = []string{"dashed"}, n.reference()
	case junction:
		if n.text == "" {
			return []string{"shape=point", "width=0.01"}
		}
		return []string{"shape=circle", "fixedsize=true", "width=0.2", "height=0.2", "penwidth=2", "label=" + quoted(n.text)}
	}
	if n.width > 0 && (n.symbol == entityBox || n.symbol == definedBox || n.symbol == schemaBox) {
		attributes = append(attributes, fmt.Sprintf("width=%.2f", float64(n.width)/72))
	}
	if n.marked {
		style, attributes = append(style, "filled"), append(attributes, `fillcolor="#fff2b3"`)
	}
	if n.faint {
		attributes = append(attributes, "color=gray45", "fontcolor=gray35")
	}
	if len(style) > 0 {
		attributes = append(attributes, "style="+quoted(strings.Join(style, ",")))
	}
	return attributes
}

// barred returns the attributes of a box that has a second vertical line at one side.
func barred(cells string) []string {
	return []string{"margin=0", "width=0", "height=0",
		`label=<<table border="0" cellspacing="0" cellpadding="0"><tr>` + cells + `</tr></table>>`}
}

func bar(side, style string) string {
	return fmt.Sprintf(`<td width="6" border="1" sides=%q style=%q></td>`, side, style)
}

func cell(text string) string { return `<td cellpadding="5"> ` + html.EscapeString(text) + ` </td>` }

// reference draws a rounded box inside a rectangle, with the new name under it.
func (n *node) reference() []string {
	text := strings.Replace(html.EscapeString(n.text), ".", ". <br/> ", 1)
	rows := fmt.Sprintf(`<tr><td border="1" style="rounded" cellpadding="2" width="%d"> %s </td></tr>`, n.width, text)
	if n.caption != "" {
		rows += `<tr><td>` + html.EscapeString(n.caption) + `</td></tr>`
	}
	return []string{`margin="0.02,0.05"`, "width=0", `label=<<table border="0" cellspacing="0" cellpadding="0">` + rows + `</table>>`}
}

func (e *edge) attributes() []string {
	var attributes []string
	switch e.stroke {
	case dashed:
		attributes = append(attributes, "style=dashed")
	case thick:
		attributes = append(attributes, "penwidth=3", "weight=4")
	}
	if e.to.symbol == junction {
		attributes = append(attributes, "arrowhead=none", "weight=8")
	}
	// Fixed ends keep a fan tidy, but would send a line that leads back round both its boxes.
	if e.to.isLeaf() && !e.backward {
		attributes = append(attributes, "headport=w")
		if e.from.symbol == selectBox || e.from.symbol == schemaBox {
			attributes = append(attributes, "tailport=e", "minlen=2")
		}
	}
	if e.backward {
		attributes = append(attributes, "dir=back", "arrowtail=odot")
	}
	if len(e.label) > 0 {
		attributes = append(attributes, "label="+quoted(strings.Join(e.label, "\n")))
	}
	return attributes
}

// Graphviz acts on backslash escapes and on HTML entities in a quoted label.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "&", "&amp;")

func quoted(text string) string { return `"` + dotEscapes.Replace(text) + `"` }
