package main

import (
	"fmt"
	"strings"

	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/mapping"
	"github.com/expressc/expressc/internal/tool/listing"
	"github.com/expressc/expressc/internal/tool/report"
)

type mapCommand struct {
	dataFlags
	Module string `required:"" placeholder:"NAME" help:"A bundled module's name or part number, or a .map file."`
	Format string `enum:"text,json" default:"text" help:"One of text and json."`
	File   string `arg:"" help:"A Part 21 file, which may be compressed, or - for standard input."`
}

func (*mapCommand) Help() string {
	return `The file may be of the module's MIM or of a long form that contains it. No rule is run.

Examples:

	expressc map --module Document_properties manual.stp
	expressc map --module 1126 --schema ap214e3.exp --format json part.stp`
}

func (c *mapCommand) Run(s *session) error {
	module, err := c.loadModule(s)
	if err != nil {
		return err
	}
	if !module.MIM.Bundled {
		c.Include = append(c.Include, module.MIM.File.Name())
	}
	reader, err := c.reader(s)
	if err != nil {
		return err
	}
	name, model, err := reader.read(c.File)
	if err != nil {
		return s.unread(name, err)
	}
	outcome := s.sayFindings(name, append(part21.Findings(model), listing.MisfitWarning(model)...))
	found, err := listing.Make(s.ctx, name, module, model)
	if err != nil {
		return err
	}
	for _, failure := range found.Failures {
		s.sayf("%s", report.Printable(name+": "+failure.Error()))
		outcome = errInvalid
	}
	write := found.WriteText
	if c.Format == "json" {
		write = found.WriteJSON
	}
	if err := s.print(write); err != nil {
		return err
	}
	return outcome
}

func (c *mapCommand) loadModule(s *session) (*mapping.Module, error) {
	config := c.config()
	source, ok := mapping.Find(config.Bundled, c.Module)
	if !ok {
		var known []string
		for _, listed := range mapping.List(config.Bundled) {
			known = append(known, listed.Name+" ("+listed.Part+")")
		}
		return nil, fmt.Errorf("there is no module %q; give a .map file or one of %s", c.Module, strings.Join(known, ", "))
	}
	if source.Bundled {
		// The search path is for the file's schema, and may hold other editions of what the module imports.
		config.SearchPath = nil
	}
	module, diagnostics, err := source.Load(config, nil)
	if err != nil {
		return nil, err
	}
	return module, s.refuse(diagnostics)
}
