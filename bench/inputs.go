package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
)

// A sample is an exchange file, with its schema.
type sample struct {
	key, kind string
	name      string // of the file
	schema    string // in the corpus; see also declarations
	// declarations are those of a schema that is written for the sample.
	declarations string
	instances    int
	write        func(w *workspace, file io.Writer) error
}

func (s sample) count() string { return strconv.Itoa(s.instances) }

const (
	ap214 = "long-forms/ap214e3.exp"
	ap242 = "long-forms/ap242_mim_lf.exp"
	ifc4  = "long-forms/IFC4.exp"
)

func stepSample(copies int) sample {
	return repeated(sample{key: "step", kind: "STEP", schema: ap214, instances: 6425}, "data/step/as1-oc-214.stp", copies)
}

func ifcSample(copies int) sample {
	return repeated(sample{key: "ifc", kind: "IFC", schema: ifc4, instances: 44249}, houseFile, copies)
}

const houseFile = "data/ifc/AC20-FZK-Haus.ifc"

func repeated(s sample, original string, copies int) sample {
	s.name, s.instances = fmt.Sprintf("x%d-%s", copies, filepath.Base(original)), copies*s.instances
	s.write = func(w *workspace, file io.Writer) error {
		return w.tool(file, "repeat-data", w.inCorpus(original), strconv.Itoa(copies))
	}
	return s
}

func overrides(points int) sample {
	return sample{
		name: fmt.Sprintf("overrides-%d.stp", points), schema: ap214, instances: 4*points + 8,
		write: func(w *workspace, file io.Writer) error {
			return w.tool(file, "colour-overrides", strconv.Itoa(points))
		},
	}
}

func intervals(count int) sample {
	return written("intervals", count, `ENTITY interval; low, high : REAL; END_ENTITY;
RULE apart FOR (interval);
WHERE wr1: SIZEOF(QUERY(a <* interval |
  SIZEOF(QUERY(b <* interval | (a :<>: b) AND (a.low < b.high) AND (b.low < a.high))) > 0)) = 0;
END_RULE;`, func(id int) string {
		const prime = 7919 // so that the file is in no order
		low := id * prime % count
		return fmt.Sprintf("INTERVAL(%d.,%d.)", low, low+1)
	})
}

func chain(count int) sample {
	return written("chain", count, `ENTITY link; next : OPTIONAL link;
DERIVE distance : INTEGER := NVL(next.distance, 0) + 1;
WHERE wr1: distance > 0;
END_ENTITY;`, func(id int) string {
		if id == count {
			return "LINK($)"
		}
		return fmt.Sprintf("LINK(#%d)", id+1)
	})
}

// written returns a valid file of a schema of its own.
func written(name string, count int, declarations string, record func(id int) string) sample {
	return sample{
		name: fmt.Sprintf("%s-%d.stp", name, count), declarations: declarations, instances: count,
		write: func(_ *workspace, file io.Writer) error {
			text := bufio.NewWriter(file) // it keeps the first error for Flush
			_, _ = text.WriteString("ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n" +
				"FILE_SCHEMA(('S'));\nENDSEC;\nDATA;\n")
			for id := 1; id <= count; id++ {
				_, _ = fmt.Fprintf(text, "#%d=%s;\n", id, record(id))
			}
			_, _ = text.WriteString("ENDSEC;\nEND-ISO-10303-21;\n")
			return text.Flush()
		},
	}
}

func (w *workspace) tool(output io.Writer, name string, args ...string) error {
	program := filepath.Join(w.Tools, name)
	if name == "repeat-data" && w.RepeatData != "" {
		program = w.RepeatData
	}
	command := exec.CommandContext(w.ctx, program, args...)
	command.Stdout, command.Stderr = output, w.log
	return command.Run()
}

// input returns the sample's file.
func (w *workspace) input(s sample) (string, error) {
	path := filepath.Join(w.dir, s.name)
	if w.made[path] {
		return path, nil
	}
	file, err := os.Create(path)
	if err != nil {
		return "", err
	}
	err = errors.Join(s.write(w, file), file.Sync(), file.Close())
	w.made[path] = err == nil
	return path, err
}

// schemaOf returns the file of the sample's schema.
func (w *workspace) schemaOf(s sample) (string, error) {
	if s.declarations == "" {
		return w.inCorpus(s.schema), nil
	}
	path := filepath.Join(w.dir, s.name+".exp")
	return path, writeFile(path, "SCHEMA s;\n"+s.declarations+"\nEND_SCHEMA;\n")
}
