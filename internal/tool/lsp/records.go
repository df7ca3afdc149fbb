package lsp

import (
	"iter"
	"slices"
	"strings"
)

// This file reads an exchange file only as far as an editor needs: where each
// record and each parameter is. It takes any text, since a file is edited too.

// exchangeTokens yields the instance names, words, strings and other characters from an offset on.
func exchangeTokens(content string, from int) iter.Seq[token] {
	return func(yield func(token) bool) {
		for at := from; at < len(content); {
			rest, length := content[at:], 1
			switch c := rest[0]; {
			case c <= ' ':
				at++
				continue
			case strings.HasPrefix(rest, "/*"):
				_, after, _ := strings.Cut(rest[2:], "*/")
				at = len(content) - len(after)
				continue
			case c == '\'':
				length = exchangeStringLength(rest)
			case c == '#' || isWordByte(c):
				for length < len(rest) && isWordByte(rest[length]) {
					length++
				}
			}
			if !yield(token{at, rest[:length]}) {
				return
			}
			at += length
		}
	}
}

// exchangeStringLength ends a string that is not closed where the next record
// starts, so that one missing quote does not turn the rest of the file inside out.
func exchangeStringLength(rest string) int {
	for i := 1; i < len(rest); i++ {
		switch {
		case strings.HasPrefix(rest[i:], `\\`):
			i++
		case strings.HasPrefix(rest[i:], `\S\`): // the next character may be a quote
			i += 3
		case strings.HasPrefix(rest[i:], "''"):
			i++
		case rest[i] == '\'':
			return i + 1
		case strings.HasPrefix(rest[i:], "\n#") && strings.HasPrefix(strings.TrimLeft(rest[i+2:], "0123456789 "), "="):
			return i
		}
	}
	return len(rest)
}

// instanceKey returns the number of an instance name without leading zeros, which mean nothing.
func instanceKey(t token) (string, bool) {
	digits, marked := strings.CutPrefix(t.text, "#")
	return strings.TrimLeft(digits, "0"), marked && digits != "" && strings.Trim(digits, "0123456789") == ""
}

// records holds the name that starts each record.
type records struct {
	names []token // in the file's order
	byKey map[string]int
}

func (d *document) recordIndex() *records {
	if d.records == nil {
		d.records = &records{byKey: map[string]int{}}
		var previous token
		for t := range exchangeTokens(d.content, 0) {
			if key, isName := instanceKey(previous); t.text == "=" && isName {
				if _, repeated := d.records.byKey[key]; !repeated {
					d.records.byKey[key] = len(d.records.names)
				}
				d.records.names = append(d.records.names, previous)
			}
			previous = t
		}
	}
	return d.records
}

// recordOf returns the name that starts the record to which a token refers.
func (r *records) recordOf(reference token) (token, bool) {
	key, isName := instanceKey(reference)
	if i, found := r.byKey[key]; found && isName {
		return r.names[i], true
	}
	return token{}, false
}

// startsAt returns the index of the record that starts at an offset, or else of the next one.
func (r *records) startsAt(offset int) (int, bool) {
	return slices.BinarySearchFunc(r.names, offset, func(name token, offset int) int { return name.start - offset })
}

// recordText returns the text from a record's name to its semicolon.
func (d *document) recordText(name token) string {
	end := name.end()
	for t := range exchangeTokens(d.content, name.end()) {
		if _, isNext := d.records.startsAt(t.start); isNext {
			break
		}
		if end = t.end(); t.text == ";" {
			break
		}
	}
	return d.content[name.start:end]
}

// A spot is where an offset lies within a record.
type spot struct {
	name  token // of the record; empty outside any
	token token // that touches the offset, if one does
	// complex says that the record has a part for each entity, which holds only that entity's own attributes.
	complex bool
	keyword token // of the record or the part
	// parameter counts from 0, and is -1 outside the keyword's parentheses.
	parameter int
}

func (d *document) spotAt(offset int) spot {
	at := spot{parameter: -1}
	i, exact := d.recordIndex().startsAt(offset)
	if !exact {
		i--
	}
	if i < 0 {
		return at
	}
	at.name = d.records.names[i]
	depth, keywordDepth := 0, 0
	var previous token
	for t := range exchangeTokens(d.content, at.name.start) {
		if t.start > offset {
			break
		}
		isMark := strings.ContainsAny(t.text[:1], "(),;=")
		if offset < t.end() && !isMark || offset == t.end() && isWordByte(t.text[len(t.text)-1]) {
			at.token = t
		}
		switch {
		case t.isWord() && depth == keywordDepth:
			at.keyword = t
		case t.start == offset: // the cursor is before the mark
		case t.text == ";":
			return spot{parameter: -1}
		case t.text == "(" && previous.text == "=":
			at.complex, depth, keywordDepth = true, 1, 1
		case t.text == "(":
			if depth++; depth == keywordDepth+1 {
				at.parameter = 0
			}
		case t.text == ")":
			if depth--; depth == keywordDepth {
				at.parameter = -1
			}
		case t.text == "," && depth == keywordDepth+1:
			at.parameter++
		}
		previous = t
	}
	return at
}
