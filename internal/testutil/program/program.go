// Package program finds the programs that tests drive, such as a browser or an editor.
package program

import (
	"os"
	"os/exec"
	"testing"
)

// Find returns the path of a program on PATH. Without it the test is skipped,
// unless CI is "true": there, a test that silently never runs is a fault.
func Find(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatalf("CI must install %s: %v", name, err)
	}
	if err != nil {
		t.Skipf("%s is not on PATH", name)
	}
	return path
}
