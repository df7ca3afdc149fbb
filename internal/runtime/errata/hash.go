package errata

import (
	"fmt"
	"hash/fnv"
	"strings"

	"github.com/expressc/expressc/internal/support/nested"
)

const hashDigits = 8

// Hash identifies the text of a rule of the given schema. Copies of one rule have
// the same hash whatever their layout, remarks and letter case, the name of their
// schema, and the places where a long string was broken with +.
func Hash(schema, text string) string {
	sum := fnv.New32a()
	prefix := "'" + strings.ToUpper(schema) + "."
	for _, token := range tokens(text) {
		if strings.HasPrefix(strings.ToUpper(token), prefix) {
			token = "'" + ownSchema + token[len(prefix):]
		} else if token[0] != '\'' {
			token = strings.ToLower(token)
		}
		_, _ = sum.Write(append([]byte(token), 0)) // a hash takes everything
	}
	return fmt.Sprintf("%0*x", hashDigits, sum.Sum32())
}

// tokens cuts EXPRESS text into words, strings and single marks. That tells two
// texts apart as well as the real lexer does, which a generated package does not link.
func tokens(text string) []string {
	var list []string
	for text != "" {
		size, significant := nextToken(text)
		token, last := text[:size], len(list)-1
		text = text[size:]
		switch {
		case !significant:
		case token[0] == '\'' && last > 0 && list[last] == "+" && list[last-1][0] == '\'':
			list = append(list[:last-1], strings.TrimSuffix(list[last-1], "'")+token[1:])
		default:
			list = append(list, token)
		}
	}
	return list
}

func nextToken(text string) (size int, significant bool) {
	through := func(start int, end string) int {
		if i := strings.Index(text[start:], end); i >= 0 {
			return start + i + len(end)
		}
		return len(text)
	}
	switch {
	case text[0] <= ' ':
		return 1, false
	case strings.HasPrefix(text, "--"):
		return through(0, "\n"), false
	case strings.HasPrefix(text, "(*"):
		length, _ := nested.CommentLength(text)
		return length, false
	case text[0] == '\'':
		return through(1, "'"), true
	}
	return max(1, len(text)-len(strings.TrimLeftFunc(text, isWordCharacter))), true
}

func isWordCharacter(c rune) bool {
	return c == '_' || '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

// oneLine returns EXPRESS text without its remarks and line breaks.
func oneLine(text string) string {
	var line strings.Builder
	for spaced := false; text != ""; {
		size, significant := nextToken(text)
		if significant && spaced && line.Len() > 0 {
			line.WriteByte(' ')
		}
		if significant {
			line.WriteString(text[:size])
		}
		text, spaced = text[size:], !significant
	}
	return line.String()
}
