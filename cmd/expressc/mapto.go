package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/tool/mapfile"
)

// convert is map --to.
func (c *mapCommand) convert(s *session) error {
	toStream := c.Output == "" || c.Output == standardStream
	switch {
	case toStream && c.Format == "json":
		return errors.New("--format json writes the report to standard output, so the result needs -o FILE")
	case sameFile(c.File, c.Output):
		return fmt.Errorf("%s would be replaced by what the other schema holds of it: give -o another file", c.File)
	}
	job := &mapfile.Job{Config: c.config(), ToARM: *c.To == "arm"}
	if c.Module != "" {
		module, source, err := c.loadModule(s)
		if err != nil {
			return err
		}
		job.Module, job.Source = module, source
	}
	if err := job.Prepare(c.Schema); err != nil {
		return err
	}
	flags := c.dataFlags
	flags.Include, flags.Schema = job.Config.SearchPath, job.InputRoots()
	reader, err := flags.reader(s)
	if err != nil {
		return err
	}
	name, model, err := reader.read(c.File)
	if err != nil {
		return s.unread(name, err)
	}
	outcome := s.sayFindings(name, part21.Findings(model))
	result, err := job.Run(s.ctx, name, model)
	if err != nil {
		return s.explain(err)
	}
	if err := c.writeResult(s, result.Model, toStream); err != nil {
		return err
	}
	if s.progress.stop(); c.Format == "json" {
		err = s.print(result.WriteJSON)
	} else {
		err = result.WriteText(s.stderr)
	}
	if err != nil {
		return err
	}
	if !result.Complete() {
		return errInvalid
	}
	return outcome
}

func (c *mapCommand) writeResult(s *session, model *express.Model, toStream bool) error {
	if toStream {
		return s.print(func(w io.Writer) error { return part21.Write(w, model) })
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	return part21.WriteFile(c.Output, model)
}
