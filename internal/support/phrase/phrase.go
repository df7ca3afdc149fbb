// Package phrase puts small pieces of text together for reports and messages.
package phrase

import (
	"strconv"
	"strings"
)

// Counted returns a number and a noun, which takes an s unless there is one.
func Counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// When returns text if the condition holds, and otherwise "".
func When(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// Joined joins the parts that are not empty.
func Joined(separator string, parts ...string) string {
	var out strings.Builder
	for _, part := range parts {
		if part != "" && out.Len() > 0 {
			out.WriteString(separator)
		}
		out.WriteString(part)
	}
	return out.String()
}
