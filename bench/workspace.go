package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"strings"
)

// A workspace is a folder outside the checkout, for generated packages, programs and inputs.
type workspace struct {
	options
	ctx context.Context
	log io.Writer
	dir string

	checkout, goVersion string
	// made holds the paths of the inputs and programs that are ready.
	made map[string]bool
}

func (w *workspace) open() (err error) {
	w.made = map[string]bool{}
	if w.dir = w.Keep; w.dir == "" {
		w.dir, err = os.MkdirTemp("", "expressc-bench-")
	} else {
		err = claim(w.dir)
	}
	if err != nil {
		return err
	}
	listed, err := exec.CommandContext(w.ctx, "go", "list", "-m", "-f", "{{.GoVersion}} {{.Dir}}", path.Dir(benchPath)).Output()
	if err != nil {
		return fmt.Errorf("looking for the checkout: %w", err)
	}
	w.goVersion, w.checkout, _ = strings.Cut(strings.TrimSpace(string(listed)), " ")
	return writeFile(filepath.Join(w.dir, marker), "")
}

// marker is a file by which a workspace is known.
const marker = ".expressc-bench"

// claim makes a folder, and refuses one that holds anything but an earlier workspace.
func claim(dir string) error {
	entries, _ := os.ReadDir(dir)
	if _, err := os.Stat(filepath.Join(dir, marker)); len(entries) > 0 && err != nil {
		return fmt.Errorf("%s is not empty", dir)
	}
	return os.MkdirAll(dir, 0o777)
}

func (w *workspace) close() error {
	if w.Keep != "" || w.dir == "" {
		return nil
	}
	return os.RemoveAll(w.dir)
}

func writeFile(path, content string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(content), 0o666)
}

func executable(dir, name string) string {
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	return filepath.Join(dir, name)
}

func (w *workspace) inCorpus(path string) string { return filepath.Join(w.Corpus, path) }

// method describes the run, for the line under the table.
func (w *workspace) method() string {
	return fmt.Sprintf("Median wall time, CPU time and peak resident memory of up to %d runs, fewer once a job has taken %v. "+
		"STEP is as1-oc-214.stp ×%d and IFC is AC20-FZK-Haus.ifc ×%d. %s, %s/%s, %d cores.",
		w.Runs, w.Budget, w.StepCopies, w.IfcCopies, runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
}
