package sourcetext_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/expressc/expressc/internal/support/sourcetext"
)

func TestDecode(t *testing.T) {
	for saved, want := range map[string]string{
		"":                              "",
		"a\r\nb\rc\n\rd\r\r\ne\r\rf":    "a\nb\nc\n\nd\ne\n\nf",
		"\xef\xbb\xbfa":                 "a",
		"\xff\xfea\x00\xe9\x00":         "aé",
		"\xfe\xff\x00a\xd8\x3d\xde\x00": "a😀",
		"a\x00\r\x00\n\x00\x1a":         "a\n",
		"\x00\x00\xfe\xff\x00\x00\x00a": "a",
		"a\n\x1a\x1a\r\n":               "a\n",
		"Gr\xf6\xdfe \x93b\xe4r\x94":    "Größe “bär”",
		"-- \xe8\xec\xff id":            "-- имя id",
		"G\u00f4b\u00e9 Vo\xeb":         "Gôbé Voë",
		"a\x81":                         "a\u0081",
		"é\ncaf\xe9\n":                  "é\ncafé\n",
	} {
		assert.Equal(t, want, sourcetext.Decode([]byte(saved)), "%q", saved)
	}
}

func TestGuessedCodePage(t *testing.T) {
	for saved, want := range map[string]string{"é": "", "\xff\xfe\xe9\x00": "", "caf\xe9": "Windows 1252", "\xe8\xec\xff": "Windows 1251"} {
		assert.Equal(t, want, sourcetext.GuessedCodePage([]byte(saved)), "%q", saved)
	}
}
