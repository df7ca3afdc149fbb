package gosource

import (
	"go/doc/comment"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dave/jennifer/jen"
)

// directives are found by gofmt and go vet even in the middle of a comment.
var directives = strings.NewReplacer("+build", "+ build", "go:build", "go: build")

// Text makes a user's text safe inside line comments: no tool takes a part of it
// for a directive, and what the compiler refuses or an editor hides is replaced.
func Text(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case ' ' <= r && r <= '~' || r == '\n' || r == '\t':
			return r
		case r == '\r':
			return '\n'
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r) || r == '\uFEFF' || unicode.Is(unicode.Bidi_Control, r):
			return unicode.ReplacementChar
		}
		return r
	}, strings.ReplaceAll(text, "\r\n", "\n"))
	if strings.Contains(text, "build") {
		return directives.Replace(text)
	}
	return text
}

// Block indents text, which makes a doc comment show it as it is.
func Block(text string) string {
	if text == "" {
		return ""
	}
	return "\t" + strings.ReplaceAll(text, "\n", "\n\t")
}

// Prose returns a remark as paragraphs of a doc comment. Since gofmt turns
// doubled quotes into typographic ones, a remark that has them becomes a [Block].
// A lone line gets a full stop, or gofmt would make a heading of it.
func Prose(remark string) string {
	if hasDoubledQuotes(remark) {
		return Block(remark)
	}
	paragraphs := strings.Split(remark, "\n\n")
	for i, paragraph := range paragraphs {
		first, _ := utf8.DecodeRuneInString(paragraph)
		last, _ := utf8.DecodeLastRuneInString(paragraph)
		if unicode.IsUpper(first) && (unicode.IsLetter(last) || unicode.IsDigit(last)) && !strings.Contains(paragraph, "\n") {
			paragraphs[i] += "."
		}
	}
	return strings.Join(paragraphs, "\n\n")
}

func hasDoubledQuotes(text string) bool {
	return strings.Contains(text, "''") || strings.Contains(text, "``")
}

// Comment returns a statement that starts with [CommentText].
func Comment(paragraphs ...string) *jen.Statement {
	if text := CommentText(paragraphs...); text != "" {
		return jen.Comment(text)
	}
	return jen.Null()
}

// CommentText returns the paragraphs that are not empty as line comments, made
// safe by [Text], in the form that gofmt gives a doc comment, and with a line
// break after the last.
func CommentText(paragraphs ...string) string {
	var out strings.Builder
	size, settled := 0, true
	kept := make([]string, 0, 4)
	for _, paragraph := range paragraphs {
		if strings.TrimSpace(paragraph) != "" {
			paragraph = Text(paragraph)
			settled = settled && isSettled(paragraph, len(kept) == 0)
			kept = append(kept, paragraph)
			size += len(paragraph) + len("// ")*(strings.Count(paragraph, "\n")+3)
		}
	}
	if !settled {
		for i := range kept {
			kept[i] = trimLines(kept[i])
		}
		kept = []string{canonical(strings.Join(kept, "\n"))}
	}
	out.Grow(size)
	for i, paragraph := range kept {
		if i > 0 {
			out.WriteString("//\n")
		}
		for line := range strings.Lines(paragraph) {
			out.WriteString("//")
			if line = strings.TrimRight(line, " \t\n"); line != "" && line[0] != '\t' {
				out.WriteByte(' ')
			}
			out.WriteString(line)
			out.WriteByte('\n')
		}
	}
	return out.String()
}

// isSettled reports that gofmt would leave a paragraph as it is, which spares
// most comments the cost of finding out. It knows plain sentences and a [Block] of code.
func isSettled(paragraph string, first bool) bool {
	if head, rest, several := strings.Cut(paragraph, "\n\n"); several {
		return head != "" && len(rest) > 1 && isSettled(head, first) && isSettled(rest, false)
	}
	isLetter := func(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
	last := paragraph[len(paragraph)-1]
	if paragraph[0] == '\t' {
		// A list starts with a mark or a number, and a final blank line would be dropped.
		return !first && len(paragraph) > 1 && isLetter(paragraph[1]) && last > ' ' && strings.Count(paragraph, "\n") == strings.Count(paragraph, "\n\t")
	}
	for line := range strings.Lines(paragraph) {
		// A link may start any line but the first, where it could be a link's definition.
		if !isLetter(line[0]) && (line[0] != '[' || !isLetter(paragraph[0])) {
			return false
		}
	}
	// Without its mark, a line after the first could be taken for a heading.
	return (last == '.' || last == ':' || first && (isLetter(last) || last == ')')) && !hasDoubledQuotes(paragraph)
}

// canonical returns the text of a doc comment as gofmt leaves it. One pass of
// gofmt can leave something that the next reads differently.
func canonical(text string) string {
	const passes = 8
	for range passes {
		next := trimLines(string(new(comment.Printer).Comment(new(comment.Parser).Parse(text))))
		if next == text {
			break
		}
		text = next
	}
	return text
}

// trimLines ends every line with a line break that follows no white space.
func trimLines(text string) string {
	var out strings.Builder
	out.Grow(len(text) + 1)
	for line := range strings.Lines(text) {
		out.WriteString(strings.TrimRight(line, " \t\n"))
		out.WriteByte('\n')
	}
	return out.String()
}
