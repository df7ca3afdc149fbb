package part21

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// Read reads an exchange file into a new model, on all cores. An error is a
// [FormatError] or one of r. All other faults are findings of the model.
func Read(r io.Reader, schema *express.Schema, options ...Option) (*express.Model, error) {
	file, err := Open(r, options...)
	if err != nil {
		return nil, err
	}
	return file.Read(schema)
}

// ReadFile is [Read] for the file at path.
func ReadFile(path string, schema *express.Schema, options ...Option) (*express.Model, error) {
	r, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }() // nothing was written
	model, err := Read(r, schema, options...)
	if _, isFormat := errors.AsType[*FormatError](err); isFormat {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return model, err
}

// A File is an exchange file in memory, of which only the header has been read.
// It serves to choose a schema by what the file names.
type File struct {
	outline outline // as it stands after the header
}

// Open takes in all of r, unpacks it and reads its header.
func Open(r io.Reader, options ...Option) (*File, error) {
	var chosen settings
	for _, option := range options {
		if option.apply != nil {
			option.apply(&chosen)
		}
	}
	file := &File{outline{limits: chosen.limits.withDefaults()}}
	text, err := load(r, file.outline.limits)
	if err != nil {
		return nil, err
	}
	if err := file.outline.open(text); err != nil {
		return nil, err
	}
	return file, nil
}

// Header returns the file's header.
func (f *File) Header() Header { return f.outline.source.header.clone() }

// SchemaNames returns the names in FILE_SCHEMA, without object identifiers.
func (f *File) SchemaNames() []string { return f.outline.source.SchemaNames() }

// Read reads the file's instances into a new model. It may be called again,
// with the same schema or another.
func (f *File) Read(schema *express.Schema) (*express.Model, error) {
	if schema == nil {
		return nil, errors.New("reading needs a schema")
	}
	outline := f.outline
	outline.log.problems = slices.Clone(outline.log.problems)
	model, err := readInstances(&outline, (*impl.Schema)(schema))
	return (*express.Model)(model), err
}

// Findings returns what reading found: records with syntax errors, departures
// from Part 21 and faults in the header. [express.Model.Validate] reports these
// too, with all that does not fit the schema.
func Findings(model *express.Model) []express.Finding {
	var findings []express.Finding
	for _, problem := range (*impl.Model)(model).Problems() {
		finding := express.Finding{
			Severity: express.SeverityError, Kind: express.KindSyntax,
			ID: problem.ID, Line: problem.Line, Message: problem.Message,
		}
		if problem.Warning {
			finding.Severity = express.SeverityWarning
		}
		if problem.Structure {
			finding.Kind = express.KindStructure
		}
		if problem.ID != 0 {
			finding.Instance = model.Instance(problem.ID)
		}
		findings = append(findings, finding)
	}
	return findings
}

// A FormatError means that the input is no exchange file, is in a damaged
// archive, or is past a limit.
type FormatError struct {
	Line    int // or 0 where no line is to blame
	Message string

	pastLimit bool
}

func (e *FormatError) Error() string {
	if e.Line == 0 {
		return e.Message
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Message)
}

// ErrLimit is wrapped by a [FormatError] for input that is past a limit.
var ErrLimit = errors.New("the file is past a limit")

// Unwrap returns [ErrLimit] or nil.
func (e *FormatError) Unwrap() error {
	if e.pastLimit {
		return ErrLimit
	}
	return nil
}

func limitError(message string) error { return &FormatError{Message: message, pastLimit: true} }

// An Option adjusts reading.
type Option struct {
	apply func(*settings)
}

type settings struct {
	limits Limits
}

// Limits bound what a file can make the reader do. A field that is not
// positive has its default.
type Limits struct {
	// Size is the most bytes in a file, after unpacking. The default is 4 GiB.
	Size int64
	// Expansion is how many times its own size a compressed file may unpack to,
	// once that is more than 64 MiB. The default is 100.
	Expansion int64
	// StringLength is the most bytes between the quotes of a string or a binary.
	// A longer one is a syntax error of its record. The default is 32 MiB.
	StringLength int
}

// WithLimits replaces the default limits.
func WithLimits(limits Limits) Option { return Option{func(s *settings) { s.limits = limits }} }

// Limits that no option moves.
const (
	maxNesting      = 128      // parentheses within a parameter
	maxParts        = 512      // entities in a record
	maxCombinations = 10_000   // different complex instances in a file
	freeExpansion   = 64 << 20 // bytes that any archive may unpack to
)

func (l Limits) withDefaults() Limits {
	return Limits{
		Size:         cmp.Or(max(l.Size, 0), 4<<30),
		Expansion:    cmp.Or(max(l.Expansion, 0), 100),
		StringLength: cmp.Or(max(l.StringLength, 0), 32<<20),
	}
}
