// Package atomicfile replaces files whole. A path and a function that writes
// go in; the file then holds all that was written, or else what it held before.
package atomicfile

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path by what write writes. An existing file keeps
// its permissions, and a symbolic link keeps pointing at it. What cannot be
// replaced, such as a device or a pipe, is written to directly.
func Write(ctx context.Context, path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return replace(ctx, path, nil, write)
	case err != nil:
		return err
	case !old.Mode().IsRegular():
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(fill(ctx, file, write), file.Close())
	}
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	return replace(ctx, target, old, write)
}

func replace(ctx context.Context, path string, old fs.FileInfo, write func(io.Writer) error) (err error) {
	// os.CreateTemp would not give a new file the permissions that the umask allows.
	temporary := filepath.Join(filepath.Dir(path), ".expressc-"+rand.Text()+".tmp")
	defer func() {
		if fault, ok := errors.AsType[*fs.PathError](err); ok && fault.Path == temporary {
			fault.Path = path
		}
	}()
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if old != nil {
		err = file.Chmod(old.Mode().Perm())
	}
	if err == nil {
		err = fill(ctx, file, write)
	}
	if err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // the first error is the one to report
	}
	return err
}

func fill(ctx context.Context, file *os.File, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(cancellable{ctx, file}, 256<<10)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

type cancellable struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
