package printer

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/internal/support/sourcetext"
)

// cursor follows the printer through the source. A nil cursor stands for no source.
type cursor struct {
	text    string
	at      int
	remarks []*ast.Remark // those still to come
	astray  bool          // the printer wrote something that is not in the source at this point
}

// blanksEnd returns where the white space at an offset ends.
func (c *cursor) blanksEnd(offset int) int {
	return len(c.text) - len(strings.TrimLeftFunc(c.text[offset:], sourcetext.IsBlank))
}

func (c *cursor) skipBlanks() {
	if c != nil {
		c.at = c.blanksEnd(c.at)
	}
}

// lineBreaks counts those before the next token or remark.
func (c *cursor) lineBreaks() int {
	if c == nil {
		return 0
	}
	return strings.Count(c.text[c.at:c.blanksEnd(c.at)], "\n")
}

// pass moves over a token.
func (c *cursor) pass(token string) {
	if c == nil || c.astray {
		return
	}
	c.skipBlanks()
	end := min(c.at+len(token), len(c.text))
	if c.astray = !strings.EqualFold(c.text[c.at:end], token); !c.astray {
		c.at = end
	}
}

// lost reports the first place that the printer has not reproduced.
func (c *cursor) lost() (offset int, found bool) {
	c.skipBlanks()
	return c.at, c.astray || c.at < len(c.text)
}

// rest returns the text from the next token on, past any remarks.
func (c *cursor) rest() string {
	if c == nil {
		return ""
	}
	at := c.blanksEnd(c.at)
	for _, remark := range c.remarks {
		if int(remark.Start) != at {
			break
		}
		at = c.blanksEnd(int(remark.End))
	}
	return c.text[at:]
}

// before reports whether the next token is one of some marks.
func (c *cursor) before(marks string) bool {
	rest := c.rest()
	return rest != "" && strings.IndexByte(marks, rest[0]) >= 0
}

var endKeyword = regexp.MustCompile(
	`^(?i)END(_(ALIAS|CASE|CONSTANT|ENTITY|FUNCTION|IF|LOCAL|PROCEDURE|REPEAT|RULE|SCHEMA|SUBTYPE_CONSTRAINT|TYPE))?\b`)

// atEnd reports whether the next token closes a block.
func (c *cursor) atEnd() bool { return c.before("Ee") && endKeyword.MatchString(c.rest()) }

// nextRun passes and returns the remarks that come next and follow one another on a line.
func (c *cursor) nextRun() []*ast.Remark {
	count := 0
	for c != nil && count < len(c.remarks) && int(c.remarks[count].Start) == c.blanksEnd(c.at) && (count == 0 || c.lineBreaks() == 0) {
		c.at = int(c.remarks[count].End)
		count++
	}
	if count == 0 {
		return nil
	}
	run := c.remarks[:count]
	c.remarks = c.remarks[count:]
	return run
}

// remarks writes those before the next token. A remark that starts or ends a
// line in the source does so in the output, which makes formatting idempotent.
func (p *printer) remarks() {
	for {
		breaksBefore := p.source.lineBreaks()
		run := p.source.nextRun()
		if run == nil {
			return
		}
		texts := make([]string, len(run))
		for i, remark := range run {
			texts[i] = strings.TrimRightFunc(remark.Source(), sourcetext.IsBlank)
		}
		text := strings.Join(texts, " ")
		endsLine := p.source.lineBreaks() > 0 || int(run[len(run)-1].End) == len(p.source.text)
		if breaksBefore == 0 && endsLine && !p.empty() {
			p.trailing(text)
			p.breakForRemark()
			continue
		}
		p.leadingRemark(text, breaksBefore, endsLine)
	}
}

func (p *printer) leadingRemark(text string, breaksBefore int, endsLine bool) {
	if breaksBefore > 1 && p.pending == newLine {
		p.pending = blankLine
	}
	betweenLines := p.pending >= newLine
	if breaksBefore > 0 {
		p.breakForRemark()
	}
	if p.pending == glued {
		p.pending = space
	}
	p.flush()
	p.word(text)
	switch {
	case !endsLine && p.source.before(",;)"):
	case !endsLine:
		p.separate(space)
	case betweenLines:
		p.line()
	default:
		p.breakForRemark()
	}
}

// breakForRemark starts a new line where the layout would not have to.
func (p *printer) breakForRemark() { p.separate(forcedBreak) }

// doc writes documentation, for a tree that has no source to take remarks from.
func (p *printer) doc(text string) {
	if p.source != nil || text == "" {
		return
	}
	for line := range strings.SplitSeq(text, "\n") {
		p.tailRemark(" " + line)
	}
}

func (p *printer) tailRemark(text string) {
	after := max(min(p.pending, newLine), forcedBreak)
	p.separate(after)
	p.flush()
	p.word(strings.TrimRightFunc("--"+strings.Map(withinLine, text), sourcetext.IsBlank))
	p.separate(after)
}

func withinLine(c rune) rune {
	if unicode.IsControl(c) {
		return ' '
	}
	return c
}
