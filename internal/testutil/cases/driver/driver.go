// Package driver puts exchange files through a schema, in the same way whether
// that is interpreted in a test or generated into a program of its own. A file
// goes in, and all that the two must agree on comes out.
package driver

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
)

// A Job is a file for one of a program's schemas.
type Job struct {
	Schema int
	File   []byte
	// Thorough asks for the outcome's Written and Computed.
	Thorough bool
	// Budget is the steps for each evaluation, or 0 for the usual number.
	Budget int64
	Strict bool
	// Encoding names the file's encoding, or is "".
	Encoding string
}

// An Outcome is what came of a Job.
type Outcome struct {
	Report  express.Report // without the findings' Instance
	Written string
	// Computed holds each derived and inverse attribute that could be
	// evaluated, by "#N.entity.attribute".
	Computed map[string]string
}

// Run reads and validates the job's file.
func (job Job) Run(schema *express.Schema) (Outcome, error) {
	model, err := part21.Read(bytes.NewReader(job.File), schema, part21.WithEncoding(job.Encoding))
	if err != nil {
		return Outcome{}, err
	}
	if err := model.Freeze(); err != nil {
		return Outcome{}, err
	}
	options := []express.Option{express.Budget(job.Budget)}
	if job.Strict {
		options = append(options, express.Strict())
	}
	report, err := model.Validate(context.Background(), options...)
	if err != nil {
		return Outcome{}, err
	}
	for i := range report.Findings {
		report.Findings[i].Instance = nil
		for j := range report.Findings[i].Offenders {
			report.Findings[i].Offenders[j].Instance = nil
		}
	}
	outcome := Outcome{Report: *report}
	if !job.Thorough {
		return outcome, nil
	}
	var written strings.Builder
	err = part21.Write(&written, model)
	outcome.Written, outcome.Computed = written.String(), computed(model)
	return outcome, err
}

func computed(model *express.Model) map[string]string {
	var values map[string]string
	for x := range express.All[express.Instance](model) {
		for _, name := range model.Schema().EntityNames(x) {
			entity, _ := model.Schema().Entity(name)
			for _, attribute := range entity.Attributes {
				if !attribute.Derived && !attribute.Inverse {
					continue
				}
				qualified := name + "." + attribute.Name
				if v, err := model.Get(x, qualified); err == nil {
					if values == nil {
						values = map[string]string{}
					}
					values[fmt.Sprintf("#%d.%s", express.ID(x), qualified)] = v.Type() + " " + v.String()
				}
			}
		}
	}
	return values
}

// Serve decodes jobs from in until it ends, and encodes an Outcome for each, with package gob.
func Serve(in io.Reader, out io.Writer, schemas ...*express.Schema) error {
	decoder, encoder := gob.NewDecoder(in), gob.NewEncoder(out)
	for number := 0; ; number++ {
		var job Job
		if err := decoder.Decode(&job); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		outcome, err := job.Run(schemas[job.Schema])
		if err != nil {
			return fmt.Errorf("job %d: %w", number, err)
		}
		if err := encoder.Encode(outcome); err != nil {
			return err
		}
	}
}
