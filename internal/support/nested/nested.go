// Package nested measures comments that may hold others.
package nested

import "strings"

// CommentLength measures the (* comment *) that starts text, with those nested in it.
// One that never ends takes the rest of the text, and is not closed.
func CommentLength(text string) (length int, closed bool) {
	for at, depth := 2, 1; ; {
		star := strings.IndexByte(text[at:], '*')
		if star < 0 {
			return len(text), false
		}
		opens := star > 0 && text[at+star-1] == '('
		at += star + 1
		switch {
		case opens:
			depth++
		case at < len(text) && text[at] == ')':
			at++
			if depth--; depth == 0 {
				return at, true
			}
		}
	}
}
