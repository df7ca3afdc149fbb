package goname

import "strings"

// initialisms are those of Go's linters, and the few that product data adds.
var initialisms = setOf(
	"ACL", "API", "ASCII", "CPU", "CSS", "DNS", "EOF", "GUID", "HTML", "HTTP", "HTTPS", "ID", "IP", "JSON",
	"LHS", "QPS", "RAM", "RHS", "RPC", "SLA", "SMTP", "SQL", "SSH", "TCP", "TLS", "TTL", "UDP", "UI", "UID",
	"URI", "URL", "UTF8", "UUID", "VM", "XML", "XMPP", "XSRF", "XSS",
	"SI", "1D", "2D", "3D",
)

func setOf(names ...string) map[string]bool {
	set := make(map[string]bool, len(names))
	for _, name := range names {
		set[name] = true
	}
	return set
}

// Exported turns an EXPRESS identifier into a Go one without underscores:
// si_unit gives SIUnit, NOT_DEFINED gives NotDefined, and IfcWall stays.
func Exported(name string) string {
	var out strings.Builder
	out.Grow(len(name))
	for word := range strings.SplitSeq(name, "_") {
		switch upper := strings.ToUpper(word); {
		case word == "":
		case initialisms[upper]:
			out.WriteString(upper)
		case word == upper:
			out.WriteString(upper[:1])
			out.WriteString(strings.ToLower(word[1:]))
		default:
			out.WriteString(upper[:1])
			out.WriteString(word[1:])
		}
	}
	return out.String()
}

// spelled keeps an identifier's underscores and letter case, but for the first letter.
func spelled(name string) string { return strings.ToUpper(name[:1]) + name[1:] }
