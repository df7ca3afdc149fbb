// Package expressc loads EXPRESS (ISO 10303-11) schemas at run time. Schema
// files or names go in; an [express.Schema] comes out, which reads, writes and
// validates data as a generated package's does, with no generated code.
//
// Its instances have no Go types of their own, so a program reaches their
// attributes by name, through [express.Model.Get] and [express.Model.Set].
package expressc

import (
	"errors"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/rules/interp"
	"github.com/expressc/expressc/internal/rules/lower"
	"github.com/expressc/expressc/internal/rules/optimize"
	"github.com/expressc/expressc/resolver"
	"github.com/expressc/expressc/schemas"
)

// A Loader says where schemas are found. A schema's name is looked up in the
// root files, then along SearchPath, then among the bundled schemas.
type Loader struct {
	// SearchPath holds files, and folders whose .exp files are searched
	// recursively. A file is known by the schemas that it declares.
	SearchPath []string
	// Overlay holds files in memory, by the path under which a root or an
	// entry of SearchPath names them. They hide files on disk.
	Overlay map[string][]byte
}

// Load is [Loader.Load] with no search path but the bundled schemas.
func Load(roots ...string) (*express.Schema, error) { return Loader{}.Load(roots...) }

// Load compiles the roots and all that they reach. A root that is an EXPRESS
// identifier is the name of a schema. Any other is the path of a file or folder,
// and stands for all its schemas.
//
// If a schema is missing or has errors, the error is a [diag.List], which
// [errors.As] takes out. Any other error is that of a file that cannot be read.
func (l Loader) Load(roots ...string) (*express.Schema, error) {
	return load(l.config().Resolve, roots)
}

// LoadSchemas is like [Loader.Load], but never takes a name for a path. Use it
// for names that come from data, such as an exchange file's header.
func (l Loader) LoadSchemas(names ...string) (*express.Schema, error) {
	return load(l.config().ResolveSchemas, names)
}

func (l Loader) config() resolver.Config {
	return resolver.Config{SearchPath: l.SearchPath, Overlay: l.Overlay, Bundled: schemas.FS}
}

func load(resolve func(...string) (*resolver.Model, diag.List, error), roots []string) (*express.Schema, error) {
	if len(roots) == 0 {
		return nil, errors.New("no schema to load")
	}
	model, diagnostics, err := resolve(roots...)
	if err != nil {
		return nil, err
	}
	if err := diagnostics.Err(); err != nil {
		return nil, err
	}
	program := lower.Lower(model)
	optimize.Program(program)
	return (*express.Schema)(interp.Schema(program)), nil
}
