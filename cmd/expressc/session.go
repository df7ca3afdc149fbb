package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"

	"golang.org/x/term"

	"github.com/expressc/expressc/internal/support/atomicfile"
)

// standardStream stands for standard input or output where a file is expected.
const standardStream = "-"

// stdinName is what messages call standard input.
const stdinName = "<stdin>"

// session is the world in which a command runs.
type session struct {
	ctx                   context.Context
	stdin, stdout, stderr *os.File
	progress              *progress
	// writing is held while files are replaced, so that an interrupt leaves nothing half-written.
	writing sync.Mutex
}

func newSession(ctx context.Context) *session {
	s := &session{ctx: ctx, stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, progress: &progress{}}
	if understandsEscapes(os.Stderr) {
		s.progress = newProgress(os.Stderr)
	}
	return s
}

func isTerminal(stream *os.File) bool { return term.IsTerminal(int(stream.Fd())) }

func understandsEscapes(w *os.File) bool {
	return isTerminal(w) && os.Getenv("TERM") != "dumb" && enableEscapes(w)
}

// useColor follows https://no-color.org: any value but the empty one turns colour off.
func useColor(w *os.File) bool { return os.Getenv("NO_COLOR") == "" && understandsEscapes(w) }

// sayf writes a line to standard error, where a failure to write has no one to go to.
func (s *session) sayf(format string, args ...any) {
	s.progress.stop()
	_, _ = fmt.Fprintf(s.stderr, "expressc: "+format+"\n", args...)
}

// open opens a file, or standard input for "-", and returns the name that messages use for it.
func (s *session) open(path string) (name string, content *os.File, err error) {
	if path == standardStream {
		return stdinName, s.stdin, nil
	}
	content, err = os.Open(path)
	return path, content, err
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}

// print gives write a buffered standard output.
func (s *session) print(write func(io.Writer) error) error {
	s.progress.stop()
	buffer := bufio.NewWriterSize(s.stdout, 64<<10)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// output writes to standard output if path is "" or "-". Otherwise it replaces
// the file, once the new content is whole.
func (s *session) output(path string, write func(io.Writer) error) error {
	if path == "" || path == standardStream {
		return s.print(write)
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	return atomicfile.Write(s.ctx, path, write)
}

func (s *session) outputBytes(path string, content []byte) error {
	return s.output(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// goOn reports the failure of one file among several, and returns what it means for the exit status.
func (s *session) goOn(err error) error {
	if err == nil || errors.Is(err, errInvalid) || errors.Is(err, errFailed) || s.ctx.Err() != nil {
		return err
	}
	s.sayf("%v", err)
	return errFailed
}
