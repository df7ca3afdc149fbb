// Package sourcetext turns the bytes of a text file, in whatever form an editor
// saved it, into UTF-8 with line feeds.
package sourcetext

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	byteOrderMark = "\uFEFF"
	controlZ      = "\x1a"
)

// Decode returns a file's text as UTF-8 with LF line ends, however it was
// saved. Every character keeps its line and column.
func Decode(content []byte) string {
	text := unicodeOrBytes(content)
	if !utf8.ValidString(text) {
		text = decodeCodePage(text)
	}
	if strings.HasSuffix(strings.TrimRight(text, " \t\n"), controlZ) {
		text = strings.TrimRight(strings.TrimRight(text, " \t\n"), controlZ)
	}
	return text
}

// GuessedCodePage returns the name of the code page that Decode takes a file
// to be in, or "" if it is in an encoding of Unicode, which needs no guess.
func GuessedCodePage(content []byte) string {
	if text := unicodeOrBytes(content); !utf8.ValidString(text) {
		return guessCodePage(text).String()
	}
	return ""
}

// unicodeOrBytes does all but decode a code page.
func unicodeOrBytes(content []byte) string {
	if wide := wideEncoding(content); wide != nil {
		if len(content)%2 == 1 { // a DOS tool appends its Ctrl-Z as one byte
			content = bytes.TrimSuffix(content, []byte(controlZ))
		}
		if decoded, err := wide.NewDecoder().Bytes(content); err == nil {
			content = decoded
		}
	}
	return withLineFeeds(bytes.TrimPrefix(content, []byte(byteOrderMark)))
}

// IsBlank accepts white space, what editors and web pages put in its place,
// and the marks that are left between files that were joined.
func IsBlank(c rune) bool {
	return unicode.IsSpace(c) || c == '\uFEFF' || c == '\u200B' || c == '\x1a'
}

// wideEncoding recognises UTF-16 and UTF-32 by their byte order mark, and UTF-16
// also by its zero bytes: EXPRESS text starts with an ASCII character.
func wideEncoding(content []byte) encoding.Encoding {
	if len(content) < 2 {
		return nil
	}
	first, second := content[0], content[1]
	switch {
	case bytes.HasPrefix(content, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(content, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case first == 0xff && second == 0xfe, first != 0 && second == 0:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case first == 0xfe && second == 0xff, first == 0 && second != 0:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}

func withLineFeeds(content []byte) string {
	var out strings.Builder
	out.Grow(len(content))
	for {
		line, rest, found := bytes.Cut(content, []byte{'\r'})
		out.Write(line)
		if !found {
			return out.String()
		}
		out.WriteByte('\n')
		// CR CR LF is one line end too: a CRLF that was converted once more.
		if len(rest) > 1 && rest[0] == '\r' && rest[1] == '\n' {
			rest = rest[1:]
		}
		content = bytes.TrimPrefix(rest, []byte{'\n'})
	}
}

// decodeCodePage converts the bytes that are not UTF-8. It goes by lines since
// files joined into one need not share an encoding.
func decodeCodePage(text string) string {
	page := guessCodePage(text)
	var out strings.Builder
	out.Grow(len(text))
	for line := range strings.Lines(text) {
		keepsUTF8 := isMostlyUTF8(line)
		for at := 0; at < len(line); {
			c, size := utf8.DecodeRuneInString(line[at:])
			if size == 1 || !keepsUTF8 {
				if c, size = page.DecodeByte(line[at]), 1; c == utf8.RuneError {
					c = rune(line[at]) // the page has a gap here, and the byte must not be lost
				}
			}
			out.WriteRune(c)
			at += size
		}
	}
	return out.String()
}

// isMostlyUTF8 tells a line of UTF-8 with stray bytes from one in a code page that has valid sequences by chance.
func isMostlyUTF8(line string) bool {
	balance := 0
	for _, c := range line {
		if c == utf8.RuneError {
			balance--
		} else if c >= utf8.RuneSelf {
			balance++
		}
	}
	return balance >= 0
}

// guessCodePage tells Windows-1251 from Latin-1 and its superset Windows-1252:
// Cyrillic words are all high bytes, while accented letters stand beside ASCII ones.
func guessCodePage(text string) *charmap.Charmap {
	const firstHighLetter = 0xc0
	cyrillic := 0
	for i := 1; i < len(text); i++ {
		if _, size := utf8.DecodeRuneInString(text[i:]); size > 1 {
			i += size - 1 // UTF-8 says nothing of the code page
			continue
		}
		low, high := min(text[i-1], text[i]), max(text[i-1], text[i])
		switch {
		case low >= firstHighLetter:
			cyrillic++
		case high >= firstHighLetter && isASCIILetter(low):
			cyrillic--
		}
	}
	if cyrillic > 0 {
		return charmap.Windows1251
	}
	return charmap.Windows1252
}

func isASCIILetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }
