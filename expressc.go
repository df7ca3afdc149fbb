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
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/tool/loader"
	"github.com/expressc/expressc/resolver"
)

// A Loader says where schemas are found. A schema's name is looked up in the
// root files, then along SearchPath, then among the bundled schemas, and last
// in the store that the command "expressc schemas" fills. The store is the
// folder $EXPRESSC_HOME, or else expressc in [os.UserCacheDir]. A Loader never
// uses the network.
type Loader struct {
	// SearchPath holds files, and folders whose .exp files are searched
	// recursively. A file is known by the schemas that it declares.
	SearchPath []string
	// Overlay holds files in memory, by the path under which a root or an
	// entry of SearchPath names them. They hide files on disk.
	Overlay map[string][]byte
	// Errata holds the paths of errata files of your own, which [express.UseProfile]
	// applies beside those that expressc ships.
	Errata []string
	// Lenient loads a schema in spite of errors that are confined to a rule, a
	// function or a redeclaration. See [resolver.Config.Lenient].
	Lenient bool
	// Warn, if it is not nil, is given the errors that Lenient let pass.
	Warn func(diag.List)
}

// Load is [Loader.Load] with no search path.
func Load(roots ...string) (*express.Schema, error) { return Loader{}.Load(roots...) }

// Load compiles the roots and all that they reach. A root that is an EXPRESS
// identifier is the name of a schema, or of an edition in the store, such as
// "ap242e4". Any other is the path of a file or folder, and stands for all its
// schemas.
//
// If a schema is missing or has errors, the error is a [diag.List], which
// [errors.As] takes out. Any other error is that of a file that cannot be read.
func (l Loader) Load(roots ...string) (*express.Schema, error) {
	return l.unwrap(loader.Load(l.config(), roots...))
}

// LoadSchemas is like [Loader.Load], but never takes a name for a path. Use it
// for names that come from data. A name may be written as in an exchange
// file's header: with an object identifier, or in an exporter's own spelling.
func (l Loader) LoadSchemas(names ...string) (*express.Schema, error) {
	return l.unwrap(loader.ByHeader(l.config()).Named(names...))
}

// LoadFor compiles the schema that a file's header names, as the command does.
// It is [Loader.LoadSchemas], but leaves out an unknown name beside a known one.
// Compiling a published schema takes longer than reading most files, so keep
// the result for files with the same [part21.Header.Schemas].
func (l Loader) LoadFor(file *part21.File) (*express.Schema, error) {
	return l.unwrap(loader.ByHeader(l.config()).For(file))
}

func (l Loader) config() resolver.Config {
	config := loader.Config(l.SearchPath)
	config.Overlay, config.Lenient, config.Errata = l.Overlay, l.Lenient, l.Errata
	return config
}

func (l Loader) unwrap(schema *loader.Schema, err error) (*express.Schema, error) {
	if diagnostics, ok := errors.AsType[diag.List](err); ok {
		return nil, diagnostics
	}
	if err != nil {
		return nil, err
	}
	if l.Warn != nil && len(schema.Tolerated) > 0 {
		l.Warn(schema.Tolerated)
	}
	return schema.Schema, nil
}
