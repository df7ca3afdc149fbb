package atomicfile_test

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/support/atomicfile"
)

func writeNew(w io.Writer) error {
	_, err := io.WriteString(w, "new")
	return err
}

func oldFile(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.stp")
	require.NoError(t, os.WriteFile(path, []byte("old"), 0o600))
	return path
}

func assertHoldsOnly(t *testing.T, path, want string) {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, want, string(content))
	entries, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	assert.Len(t, entries, 1)
}

func TestAFailureLeavesTheOldFile(t *testing.T) {
	path := oldFile(t)
	err := atomicfile.Write(t.Context(), path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		require.NoError(t, err)
		return io.ErrUnexpectedEOF
	})
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	assertHoldsOnly(t, path, "old")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, atomicfile.Write(ctx, path, writeNew), context.Canceled)
	assertHoldsOnly(t, path, "old")
}

func TestErrorsNameTheUsersPath(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent", "a.stp")
	err := atomicfile.Write(t.Context(), path, writeNew)
	require.ErrorIs(t, err, fs.ErrNotExist)
	assert.Contains(t, err.Error(), path)
}

func TestLinksAndPermissionsStay(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has neither for an ordinary user")
	}
	path, link := oldFile(t), filepath.Join(t.TempDir(), "link.stp")
	require.NoError(t, os.Symlink(path, link))
	require.NoError(t, atomicfile.Write(t.Context(), link, writeNew))
	assertHoldsOnly(t, path, "new")
	info, err := os.Stat(path)
	require.NoError(t, err)
	assert.Equal(t, fs.FileMode(0o600), info.Mode())
}
