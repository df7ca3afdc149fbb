package part21

import (
	"github.com/expressc/expressc/internal/runtime/exchange/reader"
	"github.com/expressc/expressc/internal/support/charset"
)

// An Option adjusts reading.
type Option reader.Option

func coreOptions(options []Option) []reader.Option {
	converted := make([]reader.Option, len(options))
	for i, option := range options {
		converted[i] = reader.Option(option)
	}
	return converted
}

// Preserve makes a model keep the text of its file. [Write] then gives back
// every record and comment that the program has not touched, byte for byte. In
// a record that it has, only the parameters that differ are written anew.
func Preserve() Option { return Option(reader.Preserve()) }

// WithEncoding names the character encoding of the file, such as "gbk",
// "shift_jis" or "windows-1251". The names are those of golang.org/x/text's
// htmlindex and ianaindex, and reading fails for any other. A byte order mark
// overrules it.
//
// Without this option, or with "", a file is read as UTF-8 if all its strings
// are that, and otherwise as Windows-1252.
func WithEncoding(name string) Option {
	if name == "" {
		return Option{}
	}
	return Option(reader.WithEncoding(charset.Named(name)))
}

// WithShortNames gives a table of the short names that a file may have in place
// of its entities' names. Each line is of the form CARTESIAN_POINT,CRTPNT, or is
// a comment that starts with #.
func WithShortNames(table []byte) Option {
	parsed, err := reader.ParseShortNames(table)
	return Option(reader.WithShortNames(func() (reader.ShortNames, error) { return parsed, err }))
}

// Limits bound what a file can make the reader do. A field that is not
// positive has its default.
type Limits struct {
	// Size is the most bytes in a file, after unpacking. The default is 4 GiB.
	Size int64
	// Expansion is how many times its own size a compressed file may unpack to,
	// once that is more than 64 MiB. The default is 100.
	Expansion int64
	// StringLength is the most bytes between the quotes of a string or a binary.
	// A longer one is a syntax error of its record. The default is 32 MiB.
	StringLength int
}

// WithLimits replaces the default limits.
func WithLimits(limits Limits) Option { return Option(reader.WithLimits(reader.Limits(limits))) }
