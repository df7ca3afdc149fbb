package lsp

import (
	"iter"
	"strings"

	"github.com/expressc/expressc/internal/support/nested"
)

// A token is a word, a string or any other one character of EXPRESS. These serve
// where the parser cannot: on a declaration that is half written.
type token struct {
	start int
	text  string
}

func (t token) end() int { return t.start + len(t.text) }

func (t token) is(keyword string) bool { return strings.EqualFold(t.text, keyword) }

func (t token) isWord() bool { return t.text != "" && isWordByte(t.text[0]) }

func (t token) isRemark() bool {
	return strings.HasPrefix(t.text, "--") || strings.HasPrefix(t.text, "(*")
}

func isWordByte(c byte) bool {
	return c == '_' || '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

// wordAround returns the word that touches an offset, which may be empty.
func wordAround(content string, offset int) token {
	start, end := offset, offset
	for start > 0 && isWordByte(content[start-1]) {
		start--
	}
	for end < len(content) && isWordByte(content[end]) {
		end++
	}
	return token{start, content[start:end]}
}

// tokens yields the tokens and remarks from an offset on. A string that is not
// closed ends with its line.
func tokens(content string, from int) iter.Seq[token] {
	return func(yield func(token) bool) {
		for at := from; at < len(content); {
			rest, length := content[at:], 1
			switch c := rest[0]; {
			case c <= ' ':
				at++
				continue
			case isWordByte(c):
				for length < len(rest) && isWordByte(rest[length]) {
					length++
				}
			case c == '\'' || c == '"':
				if length = strings.IndexAny(rest[1:], rest[:1]+"\n") + 2; length == 1 {
					length = len(rest)
				}
			case strings.HasPrefix(rest, "--"):
				if length = strings.IndexByte(rest, '\n') + 1; length == 0 {
					length = len(rest)
				}
			case strings.HasPrefix(rest, "(*"):
				length, _ = nested.CommentLength(rest)
			}
			if !yield(token{at, rest[:length]}) {
				return
			}
			at += length
		}
	}
}
