package store

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/internal/tool/catalog"
	"github.com/expressc/expressc/parser"
)

// An Added is a file in the store that is no edition of the catalog.
type Added struct {
	Path     string
	Schemas  []string
	ObjectID string // a [catalog.ObjectID] as text, or ""

	when time.Time
}

func (a Added) declares(name string) bool {
	return slices.ContainsFunc(a.Schemas, func(own string) bool { return strings.EqualFold(own, name) })
}

func (s *Store) addedFolder() string { return filepath.Join(s.folder, layout, "added") }

// Added returns the files that are no editions of the catalog, the last added first.
func (s *Store) Added() []Added {
	if s.folder == "" {
		return nil
	}
	var files []Added
	entries, _ := os.ReadDir(s.addedFolder()) // most stores have no such folder
	for _, entry := range entries {
		stem, isSchema := strings.CutSuffix(entry.Name(), ".exp")
		info, err := entry.Info()
		if !isSchema || err != nil {
			continue
		}
		file := Added{Path: filepath.Join(s.addedFolder(), entry.Name()), when: info.ModTime()}
		_, file.ObjectID, _ = strings.Cut(stem, "@")
		content, _ := parser.ReadFile(file.Path) // it is then listed as declaring nothing
		for _, schema := range parser.Scan(file.Path, content) {
			file.Schemas = append(file.Schemas, schema.Name.Name)
		}
		files = append(files, file)
	}
	slices.SortStableFunc(files, func(a, b Added) int { return b.when.Compare(a.when) })
	return files
}

// An Addition says what became of a file that was added.
type Addition struct {
	Edition  *catalog.Edition // nil if the file is none of the catalog's
	Schemas  []string
	Path     string
	Replaced bool // the store had other text under that name and object identifier
}

func (a Addition) String() string {
	text := a.Schemas[0]
	switch {
	case a.Edition != nil:
		return a.Edition.Name + " (" + a.Edition.Title + ")"
	case len(a.Schemas) > 1:
		text += fmt.Sprintf(" and %d more schemas", len(a.Schemas)-1)
	}
	if a.Replaced {
		text += ", in place of the earlier copy"
	}
	return text
}

// Add copies a schema file into the store. If it has syntax errors, the error is a diag.List.
func (s *Store) Add(ctx context.Context, name string, content []byte) (Addition, error) {
	if edition := catalog.Identify(content); edition != nil {
		return Addition{Edition: edition, Schemas: []string{edition.Schema}, Path: s.pathOf(edition)}, s.Put(ctx, edition, content)
	}
	file, diagnostics := parser.Parse(name, content)
	if err := diagnostics.Err(); err != nil {
		return Addition{}, err
	}
	if len(file.Schemas) == 0 {
		return Addition{}, fmt.Errorf("%s declares no schema", name)
	}
	var addition Addition
	for _, schema := range file.Schemas {
		addition.Schemas = append(addition.Schemas, schema.Name.Name)
	}
	stem := file.Schemas[0].Name.Key
	if id := objectID(file.Schemas[0]); len(id) > 0 {
		stem += "@" + id.String()
	}
	addition.Path = filepath.Join(s.addedFolder(), stem+".exp")
	old, err := os.ReadFile(addition.Path)
	addition.Replaced = err == nil && !slices.Equal(old, content)
	return addition, s.write(ctx, addition.Path, content)
}

// objectID returns what a schema has in an expressc:oid remark, or else as its version.
func objectID(schema *ast.SchemaDecl) catalog.ObjectID {
	for _, remark := range schema.Remarks {
		if text, ok := strings.CutPrefix(remark.Text, "expressc:oid"); ok {
			return catalog.ParseObjectID(text)
		}
	}
	if schema.Version == nil {
		return nil
	}
	return catalog.ParseIdentifier(schema.Version.Value).ObjectID
}
