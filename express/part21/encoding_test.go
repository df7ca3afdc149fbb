package part21_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express/part21"
)

func TestAFileHasOneEncoding(t *testing.T) {
	for _, c := range []struct{ name, encoding, data, means, finding string }{
		{"valid UTF-8 by chance", "", "#1=NOTE('\xce\xb4');#2=NOTE('\xb5\xd7');", "Î´", "8 warning ...--encoding"},
		{"a comment does not count", "", "/* \xa9 it's */#1=NOTE('Tür');", "Tür", "8 warning ...edition 3"},
		{"named", "GB2312", "#1=NOTE('\xce\xb4');", "未", "8 warning ...encoding that was named"},
		{"a name of the IANA alone", "cp850", "#1=NOTE('\x81');", "ü", "8 warning ...encoding that was named"},
		{"with escapes", "windows-1251", `#1=NOTE('` + "\xe4" + `\X\E4');`, "дä", "8 warning ...encoding that was named"},
		{"bytes that it lacks", "gbk", "#1=NOTE('\xff');", "\uFFFD", "8 error syntax #1: ...mean nothing"},
		{"not UTF-8 after all", "utf-8", "#1=NOTE('\xe4');", "ä", "8 error syntax #1: ...mean nothing"},
	} {
		t.Run(c.name, func(t *testing.T) {
			model := read(t, wrap(c.data), part21.WithEncoding(c.encoding))
			assert.Equal(t, c.means, get(t, model, 1, "text").Text())
			requireFindings(t, model, c.finding)
		})
	}
}

func TestTheHeaderIsInTheFilesEncoding(t *testing.T) {
	file := strings.Replace(wrap("#1=NOTE('\xb5\xd7');"), "FILE_NAME(''", "FILE_NAME('\xce\xb4'", 1)
	assert.Equal(t, "Î´", part21.HeaderOf(read(t, file)).Name)
	assert.Equal(t, "未", part21.HeaderOf(read(t, file, part21.WithEncoding("gbk"))).Name)
}

func TestAByteOrderMarkOverrulesTheName(t *testing.T) {
	model := read(t, "\uFEFF"+wrap("#1=NOTE('Tür');"), part21.WithEncoding("gbk"))
	assert.Equal(t, "Tür", get(t, model, 1, "text").Text())
}

func TestAnUnknownEncodingIsRefused(t *testing.T) {
	for _, name := range []string{"klingon", "replacement"} {
		_, err := part21.Open(strings.NewReader(wrap("")), part21.WithEncoding(name))
		require.ErrorContains(t, err, "no encoding named")
	}
}
