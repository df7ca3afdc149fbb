package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/tool/report"
)

// dataFlags is embedded in each command that reads exchange files.
type dataFlags struct {
	searchFlags
	Schema []string `sep:"none" placeholder:"ROOT" help:"Read with this .exp file or schema. Repeatable. The default is what the file's FILE_SCHEMA names."`
}

// A dataReader reads exchange files, and compiles each schema once.
type dataReader struct {
	*session
	loader expressc.Loader
	// given is the schema of --schema, or nil.
	given *express.Schema
	named map[string]loaded
}

type loaded struct {
	schema *express.Schema
	err    error
}

// reader compiles the schema of --schema, if there is one.
func (f dataFlags) reader(s *session) (*dataReader, error) {
	r := &dataReader{session: s, loader: expressc.Loader{SearchPath: f.Include}, named: map[string]loaded{}}
	if len(f.Schema) == 0 {
		return r, nil
	}
	var err error
	r.given, err = r.loader.Load(f.Schema...)
	return r, s.explain(err)
}

// read returns a file's model, and the name that messages use for the file. An
// error is a [part21.FormatError], a [brokenSchema], or a failure of the call or the I/O.
func (r *dataReader) read(path string) (name string, model *express.Model, err error) {
	name, file, err := r.openExchangeFile(path)
	if err != nil {
		return name, nil, err
	}
	schema := r.given
	if schema == nil {
		if schema, err = r.schemaFor(file.SchemaNames()); err != nil {
			return name, nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	model, err = file.Read(schema)
	return name, model, err
}

// openExchangeFile takes in a file, and reads its header.
func (s *session) openExchangeFile(path string) (name string, file *part21.File, err error) {
	name, content, err := s.open(path)
	if err != nil {
		return name, nil, err
	}
	defer func() { _ = content.Close() }() // nothing was written
	if path != standardStream || !isTerminal(s.stdin) {
		s.progress.show(func() string { return "reading " + report.Printable(name) })
	}
	file, err = part21.Open(content)
	return name, file, err
}

func (r *dataReader) schemaFor(names []string) (*express.Schema, error) {
	if len(names) == 0 {
		return nil, errors.New("its header names no schema; give one with --schema")
	}
	key := strings.ToLower(strings.Join(names, ","))
	if _, known := r.named[key]; !known {
		schema, err := r.loader.LoadSchemas(names...)
		r.named[key] = loaded{schema, r.explainNamed(names, err)}
	}
	return r.named[key].schema, r.named[key].err
}

// brokenSchema is the error for a file whose schema was found, but has errors.
type brokenSchema struct{ names string }

func (e brokenSchema) Error() string { return "its schema " + e.names + " has errors" }

// explainNamed turns the failure to load the schemas that a header names into advice.
func (s *session) explainNamed(names []string, err error) error {
	diagnostics, ok := errors.AsType[diag.List](err)
	if !ok {
		return err
	}
	listed := report.Printable(strings.Join(names, ", "))
	for _, d := range diagnostics {
		// A root that is missing is the one error with no place.
		if d.Severity == diag.Error && d.Span.File == nil {
			return fmt.Errorf("its header names %s, but %s\n"+
				"Give the schema's .exp file or its folder with -I PATH, or read with another schema by --schema ROOT",
				listed, report.Printable(d.FullMessage()))
		}
	}
	if err := s.refuse(diagnostics); !errors.Is(err, errInvalid) {
		return err
	}
	return brokenSchema{listed}
}

// formatFinding returns the finding for input that is no exchange file, if err says that.
func formatFinding(err error) (express.Finding, bool) {
	fault, ok := errors.AsType[*part21.FormatError](err)
	if !ok {
		return express.Finding{}, false
	}
	return express.Finding{Severity: express.SeverityError, Kind: express.KindSyntax, Line: fault.Line, Message: fault.Message}, true
}

// unread reports why a file gave no model, and returns what that means for the exit status.
func (s *session) unread(name string, err error) error {
	if finding, ok := formatFinding(err); ok {
		return s.sayFindings(name, []express.Finding{finding})
	}
	if _, ok := errors.AsType[brokenSchema](err); ok {
		s.sayf("%v", err)
		return errInvalid
	}
	return s.goOn(err)
}

// sayFindings writes what reading found to standard error, for a command whose
// result is something else. It returns errInvalid if one is an error.
func (s *session) sayFindings(name string, findings []express.Finding) error {
	s.progress.stop()
	if err := report.Lines(s.stderr, name, findings); err != nil {
		return err
	}
	if !(&express.Report{Findings: findings}).Valid() {
		return errInvalid
	}
	return nil
}
