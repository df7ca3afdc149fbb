// Package charset finds a character encoding by its name. It is a package of its
// own because it links the tables of every encoding, about a megabyte.
package charset

import (
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// usual are names that Windows, iconv and Python use, and neither index has.
var usual = map[string]string{
	"cp932": "shift_jis", "shift-jis": "shift_jis", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"latin-1": "latin1",
}

// Named returns the encoding with a name of the WHATWG or the IANA, in any letter case.
func Named(name string) (encoding.Encoding, error) {
	label := strings.ToLower(strings.TrimSpace(name))
	if meant, known := usual[label]; known {
		label = meant
	}
	// The WHATWG comes first because it reads a name as the superset that Windows writes under it.
	if found, err := htmlindex.Get(label); err == nil && found != encoding.Replacement {
		return found, nil
	}
	if found, err := ianaindex.IANA.Encoding(label); err == nil && found != nil {
		return found, nil
	}
	return nil, fmt.Errorf("there is no encoding named %q; some names are utf-8, windows-1252, windows-1251, gbk, big5, shift_jis and euc-kr", name)
}
