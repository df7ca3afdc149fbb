package diagram

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
)

// Render has Graphviz's dot, found on PATH, lay out a graph as "svg" or "png".
func Render(ctx context.Context, graph []byte, format string) ([]byte, error) {
	var complaints strings.Builder
	dot := exec.CommandContext(ctx, "dot", "-T"+format)
	dot.Stdin, dot.Stderr = bytes.NewReader(graph), &complaints
	picture, err := dot.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return nil, fmt.Errorf("%s output needs the dot command, which is not on PATH: install Graphviz (https://graphviz.org/download/), or write DOT", strings.ToUpper(format))
	case err != nil:
		return nil, fmt.Errorf("running Graphviz's dot: %w\n%s", err, strings.TrimSpace(complaints.String()))
	}
	return picture, nil
}
