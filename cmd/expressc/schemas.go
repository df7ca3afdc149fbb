package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync/atomic"

	"github.com/expressc/expressc/internal/tool/catalog"
	"github.com/expressc/expressc/internal/tool/datafile"
	"github.com/expressc/expressc/internal/tool/gate"
	"github.com/expressc/expressc/internal/tool/loader"
	"github.com/expressc/expressc/internal/tool/report"
	"github.com/expressc/expressc/internal/tool/store"
	"github.com/expressc/expressc/internal/tool/store/download"
	"github.com/expressc/expressc/parser"
)

type schemasCommand struct {
	List schemasListCommand `cmd:"" default:"withargs" help:"List the catalog of published schemas, and what is in the store."`
	Get  schemasGetCommand  `cmd:"" help:"Download published schemas into the store."`
	Add  schemasAddCommand  `cmd:"" help:"Copy .exp files into the store."`
}

func (*schemasCommand) Help() string {
	return `Every command looks in the store last. The store is the folder $EXPRESSC_HOME, or else in your cache folder. $EXPRESSC_MIRROR, a URL or a folder that holds SHA256.exp, takes the place of the catalog's addresses.

Examples:

	expressc schemas list
	expressc schemas get ap242e4 bracket.stp models/
	expressc schemas add plant.exp`
}

type schemasListCommand struct {
	Format string `enum:"text,json" default:"text" help:"One of text and json."`
}

func (c *schemasListCommand) Run(s *session) error {
	if c.Format == "json" {
		return s.print(store.Open().List().WriteJSON)
	}
	return s.print(store.Open().List().WriteText)
}

type schemasGetCommand struct {
	searchFlags
	Targets []string `arg:"" name:"name|file" help:"A name in the catalog, a Part 21 file whose header names a schema, or a folder of such files."`
}

func (c *schemasGetCommand) Run(s *session) error {
	var outcome error
	var wanted [][]*catalog.Edition
	project, err := gate.NearestProject()
	if err != nil {
		return err
	}
	// A file whose schema the project has needs no download.
	finder := loader.ByHeader(loader.Config(slices.Concat(c.Include, project.SearchPath())))
	for _, target := range c.Targets {
		found, err := s.editionsFor(finder, target)
		wanted, outcome = append(wanted, found...), errors.Join(outcome, s.goOn(err))
	}

	var status atomic.Pointer[string]
	client := download.New("expressc/" + version())
	client.Progress = func(edition *catalog.Edition, done, total int64) {
		status.Store(new(fmt.Sprintf("downloading %s: %d of %d kB", edition.Name, done/1000, total/1000)))
		s.progress.show(func() string { return *status.Load() })
	}
	shelf := guardedStore{store.Open(), s}
	for i, editions := range wanted {
		if slices.ContainsFunc(wanted[:i], func(earlier []*catalog.Edition) bool { return earlier[0] == editions[0] }) {
			continue
		}
		got, err := client.Get(s.ctx, shelf, editions)
		if err == nil {
			err = s.sayGot(editions[0], got)
		}
		outcome = errors.Join(outcome, s.goOn(err))
	}
	return outcome
}

// editionsFor returns, for each schema that an argument asks for, the editions that would do.
func (s *session) editionsFor(finder *loader.Finder, target string) ([][]*catalog.Edition, error) {
	if edition := catalog.Named(target); edition != nil {
		return [][]*catalog.Edition{{edition}}, nil
	}
	if _, err := os.Stat(target); target != standardStream && errors.Is(err, fs.ErrNotExist) {
		if editions := catalog.ParseIdentifier(target).Candidates(); len(editions) > 0 {
			return [][]*catalog.Edition{editions}, nil
		}
		return nil, fmt.Errorf("%s is no file, and no name in the catalog; %s", target, catalog.Advice(target))
	}
	paths, outcome := gate.Walk([]string{target})
	var wanted [][]*catalog.Edition
	for _, path := range paths {
		found, err := s.editionsForFile(finder, path)
		wanted, outcome = append(wanted, found...), errors.Join(outcome, s.goOn(err))
	}
	return wanted, outcome
}

func (s *session) editionsForFile(finder *loader.Finder, path string) ([][]*catalog.Edition, error) {
	name, file, err := s.openWith(datafile.Options{}, path)
	if err != nil {
		return nil, s.unread(name, err)
	}
	wanted, err := finder.Wanted(file)
	if err != nil {
		return nil, s.unread(name, fmt.Errorf("%s: %w", name, err))
	}
	if len(wanted) == 0 {
		return nil, s.printf("%s needs no download\n", report.Printable(name))
	}
	return wanted, nil
}

func (s *session) sayGot(asked *catalog.Edition, got download.Outcome) error {
	edition := got.Edition
	if edition != asked {
		s.sayf("warning: %s is not to be had, so %s stands in for it", asked.Name, edition.Name)
	}
	if got.From == "" {
		return s.printf("%s (%s) is in the store already\n", edition.Name, edition.Title)
	}
	return s.printf("downloaded %s (%s)\n  from %s\n  %s\n", edition.Name, edition.Title, got.From, edition.Terms)
}

func (s *session) printf(format string, args ...any) error {
	return s.print(func(w io.Writer) error {
		_, err := fmt.Fprintf(w, format, args...)
		return err
	})
}

// A guardedStore makes an interrupt wait until a file is in place or gone.
type guardedStore struct {
	*store.Store
	session *session
}

func (g guardedStore) Put(ctx context.Context, edition *catalog.Edition, content []byte) error {
	g.session.writing.Lock()
	defer g.session.writing.Unlock()
	return g.Store.Put(ctx, edition, content)
}

type schemasAddCommand struct {
	Files []string `arg:"" name:"file" help:"An .exp file."`
}

func (c *schemasAddCommand) Run(s *session) error {
	var outcome error
	for _, path := range c.Files {
		outcome = errors.Join(outcome, s.goOn(s.explain(c.add(s, path))))
	}
	return outcome
}

func (*schemasAddCommand) add(s *session, path string) error {
	content, err := parser.ReadFile(path)
	if err != nil {
		return err
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	addition, err := store.Open().Add(s.ctx, path, content)
	if err != nil {
		return err
	}
	return s.printf("added %s as %s\n", report.Printable(path), addition)
}
