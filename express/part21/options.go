package part21

import "github.com/expressc/expressc/internal/runtime/exchange/reader"

// An Option adjusts reading.
type Option reader.Option

func coreOptions(options []Option) []reader.Option {
	converted := make([]reader.Option, len(options))
	for i, option := range options {
		converted[i] = reader.Option(option)
	}
	return converted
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
