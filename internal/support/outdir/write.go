package outdir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Write makes dir hold files, and returns the differences that it removed. Files
// that are up to date, and those that expressc did not write, are not touched.
// After an error the folder is as it was.
func Write(dir string, files map[string][]byte) ([]Difference, error) {
	return write(dir, files, os.Rename)
}

func write(dir string, files map[string][]byte, rename func(from, to string) error) ([]Difference, error) {
	differences, err := Check(dir, files)
	if err != nil || len(differences) == 0 {
		return nil, err
	}
	created := missingFolders(dir)
	if err = os.MkdirAll(dir, 0o777); err == nil {
		err = apply(dir, files, differences, rename)
	}
	if err != nil {
		for _, folder := range created {
			_ = os.Remove(folder) // fails, as it should, if someone has put a file there
		}
		return nil, err
	}
	return differences, nil
}

// missingFolders returns dir and those of its parents that do not exist, innermost first.
func missingFolders(dir string) []string {
	var missing []string
	for dir = filepath.Clean(dir); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(dir); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		missing = append(missing, dir)
	}
	return missing
}

type move struct{ from, to string }

// apply writes all new content aside first, so that only renames remain, and
// those can be undone. The go command ignores a folder whose name starts with a dot.
func apply(dir string, files map[string][]byte, differences []Difference, rename func(from, to string) error) error {
	aside, err := os.MkdirTemp(dir, ".expressc-")
	if err != nil {
		return err
	}
	moves, err := stage(aside, files, differences)
	if err != nil {
		return errors.Join(err, os.RemoveAll(aside))
	}
	for done, m := range moves {
		if err = rename(m.from, m.to); err == nil {
			continue
		}
		for _, m := range slices.Backward(moves[:done]) {
			if undoErr := rename(m.to, m.from); undoErr != nil {
				return errors.Join(err, undoErr) // the earlier files stay in aside, which undoErr names
			}
		}
		break
	}
	return errors.Join(err, os.RemoveAll(aside))
}

func stage(aside string, files map[string][]byte, differences []Difference) ([]move, error) {
	var moves []move
	for _, d := range differences {
		name := filepath.Base(d.Path)
		if d.State != Missing {
			moves = append(moves, move{d.Path, filepath.Join(aside, name+".old")})
		}
		if d.State != Leftover {
			staged := filepath.Join(aside, name+".new")
			if err := os.WriteFile(staged, files[name], 0o666); err != nil {
				return nil, err
			}
			moves = append(moves, move{staged, d.Path})
		}
	}
	return moves, nil
}
