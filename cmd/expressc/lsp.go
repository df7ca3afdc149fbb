package main

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/expressc/expressc/internal/tool/lsp"
)

type lspCommand struct {
	searchFlags
	// Some editors pass this to every server.
	Stdio bool `hidden:"" help:"Talk over standard input and output, as the server always does."`
}

func (*lspCommand) Help() string {
	return `An editor starts this command, and talks to it over standard input and output. Schemas are looked for in each -I path, then in the editor's folders, then among the bundled schemas and in the store.

Examples:

	expressc lsp
	expressc lsp -I library`
}

func (c *lspCommand) Run(s *session) error {
	if isTerminal(s.stdin) {
		s.sayf("this is a language server, for an editor to start; Ctrl-C ends it")
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	options := lsp.Options{SearchPath: c.Include, Cache: filepath.Join(cache, "expressc", "bundled"), Version: version()}
	if err = lsp.Serve(s.ctx, s.stdin, s.stdout, options); errors.Is(err, lsp.ErrNoShutdown) {
		return errInvalid
	}
	return err
}
