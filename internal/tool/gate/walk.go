package gate

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// StandardInput stands for standard input among the paths.
const StandardInput = "-"

// The endings by which an exchange file is known in a folder. Those of archives
// may also follow a plain one, as in part.stp.gz.
var (
	plainEndings   = []string{".stp", ".step", ".p21", ".spf", ".ifc"}
	packedEndings  = []string{".stpz", ".ifczip"}
	archiveEndings = []string{".gz", ".zip"}
)

func ending(name string) string { return strings.ToLower(filepath.Ext(name)) }

func isExchangeFile(name string) bool {
	if slices.Contains(archiveEndings, ending(name)) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return slices.Contains(plainEndings, ending(name)) || slices.Contains(packedEndings, ending(name))
}

// Walk replaces each folder among the paths by the exchange files below it, in
// the order of their names. It leaves out what is hidden, and does not follow
// links to folders. A folder with no such file is an error: a gate that checks
// nothing must not pass.
func Walk(paths []string) ([]string, error) {
	var files []string
	for _, path := range paths {
		if info, err := os.Stat(path); path == StandardInput || err != nil || !info.IsDir() {
			files = append(files, path) // opening it will say what is wrong
			continue
		}
		before := len(files)
		// The separator makes the walk follow a link that was asked for.
		root := filepath.Clean(path) + string(filepath.Separator)
		err := filepath.WalkDir(root, func(below string, entry fs.DirEntry, err error) error {
			hidden := err == nil && below != root && strings.HasPrefix(entry.Name(), ".")
			switch {
			case hidden && entry.IsDir():
				return fs.SkipDir
			case err == nil && !hidden && isExchangeFile(entry.Name()) && isReadable(below):
				files = append(files, below)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		if len(files) == before {
			return nil, fmt.Errorf("the folder %s has no exchange file (%s)", path, strings.Join(slices.Concat(plainEndings, packedEndings), ", "))
		}
	}
	return files, nil
}

// isReadable leaves out folders and pipes. A broken link stays, so that it is reported.
func isReadable(path string) bool {
	info, err := os.Stat(path)
	return err != nil || info.Mode().IsRegular()
}
