// Package baseline keeps the findings that a team has accepted for now, so that a
// build fails on new ones only. A baseline file and the findings of a run go in;
// the findings come out excused or not, with what was fixed and the next baseline.
package baseline

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/expressc/expressc/express"
)

// An Entry counts the findings that have one fingerprint. Only that is compared;
// the other fields are for whoever reviews the baseline.
type Entry struct {
	Kind        express.Kind `json:"kind"`
	Rule        string       `json:"rule,omitempty"`
	About       string       `json:"about,omitempty"`
	Fingerprint string       `json:"fingerprint"`
	Count       int          `json:"count"`
}

// Entries are those of one exchange file, by fingerprint.
type Entries map[string]Entry

func (e Entries) sorted() []Entry {
	return slices.SortedFunc(maps.Values(e), func(a, b Entry) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.About, b.About), cmp.Compare(a.Fingerprint, b.Fingerprint))
	})
}

// Count returns how many findings the entries stand for.
func (e Entries) Count() int {
	count := 0
	for _, entry := range e {
		count += entry.Count
	}
	return count
}

// StandardInput is the name under which a baseline keeps what was read from standard input.
const StandardInput = "<stdin>"

// A Baseline holds entries by exchange file. A file goes by its path from the
// baseline's own folder, so the folder in which the command runs does not matter.
type Baseline struct {
	folder string // absolute
	files  map[string]Entries
	gone   []string // the files that no longer exist, sorted
}

// Load reads a baseline. If mayBeNew is set, a missing or empty file is one with no entries.
func Load(name string, mayBeNew bool) (*Baseline, error) {
	folder, err := filepath.Abs(filepath.Dir(name))
	if err != nil {
		return nil, err
	}
	b := &Baseline{folder: folder, files: map[string]Entries{}}
	content, err := os.ReadFile(name)
	switch missing := errors.Is(err, fs.ErrNotExist); {
	case mayBeNew && (missing || err == nil && len(content) == 0):
		return b, nil
	case missing:
		return nil, errors.New("there is no baseline " + name + "; make it with --update-baseline")
	case err != nil:
		return nil, err
	}
	if b.files, err = parse(name, content); err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(b.files)) {
		place := filepath.FromSlash(key)
		if !filepath.IsAbs(place) {
			place = filepath.Join(folder, place)
		}
		if _, err := os.Stat(place); errors.Is(err, fs.ErrNotExist) && key != StandardInput {
			b.gone = append(b.gone, key)
		}
	}
	return b, nil
}

func (b *Baseline) key(file string) string {
	if absolute, err := filepath.Abs(file); err == nil && file != StandardInput {
		if file, err = filepath.Rel(b.folder, absolute); err != nil {
			file = absolute // on another drive
		}
	}
	return strings.ToValidUTF8(filepath.ToSlash(file), "\uFFFD")
}

// Of returns the entries of an exchange file, or nil.
func (b *Baseline) Of(file string) Entries { return b.files[b.key(file)] }

// Inherited returns the entries of a file that is gone, and that this one seems
// to be: it has the same name in another folder, or just the same findings.
// Otherwise it returns nil.
func (b *Baseline) Inherited(file string, found Entries) Entries {
	for _, key := range b.gone {
		if maps.EqualFunc(b.files[key], found, func(old, now Entry) bool { return old.Count == now.Count }) {
			return b.files[key]
		}
	}
	for _, key := range b.gone {
		if path.Base(key) == path.Base(b.key(file)) {
			return b.files[key]
		}
	}
	return nil
}

// GoneFindings returns how many findings the baseline holds of files that no longer exist.
func (b *Baseline) GoneFindings() int {
	count := 0
	for _, key := range b.gone {
		count += b.files[key].Count()
	}
	return count
}

// Updated returns the baseline with new entries for the given files, and without
// the files that are gone. Files that were not looked at keep their entries.
func (b *Baseline) Updated(found map[string]Entries) *Baseline {
	next := &Baseline{folder: b.folder, files: maps.Clone(b.files)}
	for _, key := range b.gone {
		delete(next.files, key)
	}
	for file, entries := range found {
		next.files[b.key(file)] = entries
	}
	maps.DeleteFunc(next.files, func(_ string, entries Entries) bool { return len(entries) == 0 })
	return next
}

// Size returns how many findings the baseline holds, and in how many files.
func (b *Baseline) Size() (findings, files int) {
	for _, entries := range b.files {
		findings += entries.Count()
	}
	return findings, len(b.files)
}
