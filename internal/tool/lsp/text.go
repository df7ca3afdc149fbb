package lsp

import (
	"net/url"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"unicode/utf16"
)

// A text converts between byte offsets and the protocol's positions. Its lines
// end with line feeds alone, as those of the parser do.
type text struct {
	content    string
	lineStarts []int
}

var lineFeeds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// newText keeps each character at its position. The parser would drop a byte
// order mark, which an editor that sends one counts, so that becomes a space.
func newText(content string) *text {
	if rest, marked := strings.CutPrefix(content, "\uFEFF"); marked {
		content = " " + rest
	}
	if strings.Contains(content, "\r") {
		content = lineFeeds.Replace(content)
	}
	return &text{content: content}
}

func (t *text) lines() []int {
	if t.lineStarts == nil {
		t.lineStarts = make([]int, 1, strings.Count(t.content, "\n")+1)
		at := 0
		for line := range strings.Lines(t.content) {
			if at += len(line); strings.HasSuffix(line, "\n") {
				t.lineStarts = append(t.lineStarts, at)
			}
		}
	}
	return t.lineStarts
}

// offset takes a position past the end of its line for that end, as the protocol asks.
func (t *text) offset(p position) int {
	if p.Line >= len(t.lines()) {
		return len(t.content)
	}
	start, units := t.lines()[max(p.Line, 0)], 0
	for i, c := range t.content[start:] {
		if units >= p.Character || c == '\n' {
			return start + i
		}
		units += utf16.RuneLen(c)
	}
	return len(t.content)
}

func (t *text) position(offset int) position {
	offset = min(offset, len(t.content))
	line, exact := slices.BinarySearch(t.lines(), offset)
	if !exact {
		line--
	}
	return position{line, width(t.content[t.lineStarts[line]:offset])}
}

func (t *text) between(start, end int) textRange {
	return textRange{t.position(start), t.position(end)}
}

func (t *text) edited(where textRange, replacement string) *text {
	start, end := t.offset(where.Start), t.offset(where.End)
	return newText(t.content[:min(start, end)] + replacement + t.content[max(start, end):])
}

// width returns the length of a string in UTF-16.
func width(s string) int {
	units := 0
	for _, c := range s {
		units += utf16.RuneLen(c)
	}
	return units
}

// pathOf returns the path of a file: URI. Any other, such as that of a buffer
// that was never saved, stands for itself.
func pathOf(uri string) string {
	parsed, err := url.Parse(uri)
	if err != nil || parsed.Scheme != "file" {
		return uri
	}
	path := parsed.Path
	if runtime.GOOS == "windows" {
		if parsed.Host != "" {
			path = "//" + parsed.Host + path
		} else if len(path) > 2 && path[2] == ':' {
			path = strings.ToUpper(path[1:2]) + path[2:]
		}
	}
	return filepath.Clean(filepath.FromSlash(path))
}

func fileURI(path string) string {
	slashed := filepath.ToSlash(path)
	if share, isRemote := strings.CutPrefix(slashed, "//"); isRemote {
		host, rest, _ := strings.Cut(share, "/")
		return (&url.URL{Scheme: "file", Host: host, Path: "/" + rest}).String()
	}
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(slashed, "/")}).String()
}
