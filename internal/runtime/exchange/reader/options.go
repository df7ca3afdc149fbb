package reader

import (
	"cmp"

	"golang.org/x/text/encoding"
)

// An Option adjusts reading. It has no exported field, so that the public package can define its Option on it.
type Option struct {
	apply func(*settings) error
}

type settings struct {
	limits          Limits
	encoding        encoding.Encoding // or nil
	preserve        bool
	shortNameTables []func() (ShortNames, error)
}

func choose(options []Option) (settings, error) {
	var chosen settings
	for _, option := range options {
		if option.apply == nil {
			continue
		}
		if err := option.apply(&chosen); err != nil {
			return chosen, err
		}
	}
	chosen.limits = chosen.limits.withDefaults()
	return chosen, nil
}

// Limits are part21.Limits, which documents the fields.
type Limits struct {
	Size         int64
	Expansion    int64
	StringLength int
}

// WithLimits replaces the default limits.
func WithLimits(limits Limits) Option {
	return Option{func(s *settings) error {
		s.limits = limits
		return nil
	}}
}

// WithEncoding gives the encoding of a file that has no byte order mark, or the
// error that looking for it gave.
func WithEncoding(found encoding.Encoding, err error) Option {
	return Option{func(s *settings) error {
		s.encoding = found
		return err
	}}
}

// WithShortNames adds a table, which is asked for only if the file seems to need one.
func WithShortNames(table func() (ShortNames, error)) Option {
	return Option{func(s *settings) error {
		s.shortNameTables = append(s.shortNameTables, table)
		return nil
	}}
}

// Preserve makes a model keep the text of its Part 21 file, for the writer.
func Preserve() Option {
	return Option{func(s *settings) error {
		s.preserve = true
		return nil
	}}
}

// Limits that no option moves.
const (
	maxParts        = 512      // entities in a record
	maxCombinations = 10_000   // different complex instances in a file
	freeExpansion   = 64 << 20 // bytes that any archive may unpack to
)

func (l Limits) withDefaults() Limits {
	return Limits{
		Size:         cmp.Or(max(l.Size, 0), 4<<30),
		Expansion:    cmp.Or(max(l.Expansion, 0), 100),
		StringLength: cmp.Or(max(l.StringLength, 0), 32<<20),
	}
}
