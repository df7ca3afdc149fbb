package main

import (
	"errors"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/tool/loader"
	"github.com/expressc/expressc/resolver"
)

// searchFlags is embedded in each command that looks for schemas.
type searchFlags struct {
	Include []string `short:"I" sep:"none" placeholder:"PATH" help:"Look for schemas in this file or folder. Repeatable; earlier paths win."`
}

func (f searchFlags) config() resolver.Config { return loader.Config(f.Include) }

// rootArgs is embedded in each command that works on root schemas.
type rootArgs struct {
	searchFlags
	Roots []string `arg:"" name:"root" help:"An .exp file, the name of a schema, or a name in the catalog."`
}

// compile resolves the roots, for a command whose result is something other than diagnostics.
func (a rootArgs) compile(s *session) (*resolver.Model, error) {
	return s.compile(a.config(), a.Roots)
}

func (s *session) compile(config resolver.Config, roots []string) (*resolver.Model, error) {
	model, diagnostics, err := config.Resolve(roots...)
	if err != nil {
		return nil, err
	}
	return model, s.refuse(diagnostics)
}

// refuse writes the errors among the diagnostics to standard error, and returns
// errInvalid if there are any. Warnings are left to the check command.
func (s *session) refuse(diagnostics diag.List) error {
	if !diagnostics.HasErrors() {
		return nil
	}
	return s.tell(loader.Errors(diagnostics))
}

// explain is refuse for an error that may be a list of diagnostics. Any other is returned as it is.
func (s *session) explain(err error) error {
	if diagnostics, ok := errors.AsType[diag.List](err); ok && diagnostics.HasErrors() {
		return s.refuse(diagnostics)
	}
	return err
}

// tell writes all the diagnostics to standard error, and returns errInvalid if one is an error.
func (s *session) tell(diagnostics diag.List) error {
	s.progress.stop()
	err := diag.Renderer{Color: useColor(s.stderr)}.Render(s.stderr, diagnostics...)
	if err == nil && diagnostics.HasErrors() {
		return errInvalid
	}
	return err
}
