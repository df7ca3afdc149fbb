// Package cases reads the files in testdata/cases: small schemas and exchange
// files, each with the findings that it must give. The verdicts are
// model-labelled, from the standards.
//
// A case starts with "== its name". It has these sections, each "word:" at the
// start of a line and followed by its value:
//
//	schema:  EXPRESS text; wrapped in "SCHEMA s; ... END_SCHEMA;" unless it has its own
//	use:     root schemas by name (default: s)
//	data:    instances, wrapped in a plain header; <LF> is a line feed
//	file:    a whole file instead, with Go's escapes
//	want:    the errors, one a line: "#N kind [entity.label]", with "-" for no
//	         instance and a leading "?" for one that may come too; or "none", or "some"
//	says:    text that some finding must hold, one a line
//	reads:   "#N attribute JSON", as the JSON form of the file has it
//	writes:  text that the writer must produce, blanks and line breaks aside
//	refuses: "LINE word": the schema has an error on that line that names that word
//	warns:   "LINE word": the same for a warning, and the schema has no error
//	flags:   for validate and convert: --strict, --lenient, --encoding NAME
package cases

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/resolver"
	"github.com/expressc/expressc/schemas"
)

// SchemaFile is the name under which a case's own schema is found.
const SchemaFile = "s.exp"

// A Case is one entry of a case file.
type Case struct {
	Name   string
	Schema string // whole schemas, or "" where the roots are bundled
	Roots  []string
	File   []byte // the exchange file, or nil if the case is about a diagnostic

	Want, Says, Reads, Writes []string

	RefusedLine int // or 0
	RefusedWord string
	Warns       bool // the diagnostic on RefusedLine is only a warning

	Strict, Lenient bool
	Encoding        string
}

var (
	caseStart    = regexp.MustCompile(`(?m)^== `)
	sectionStart = regexp.MustCompile(`(?m)^(schema|use|data|file|want|says|reads|writes|refuses|warns|flags):`)
)

// folder finds testdata/cases above the package whose test is running.
func folder(tb testing.TB) string {
	tb.Helper()
	dir, err := os.Getwd()
	require.NoError(tb, err)
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return filepath.Join(dir, "testdata", "cases")
		}
		require.NotEqual(tb, dir, filepath.Dir(dir), "the test runs outside the module")
		dir = filepath.Dir(dir)
	}
}

// All returns the cases of every file.
func All(tb testing.TB) []Case {
	tb.Helper()
	entries, err := os.ReadDir(folder(tb))
	require.NoError(tb, err)
	var names []string
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), ".txt"); ok {
			names = append(names, name)
		}
	}
	require.NotEmpty(tb, names)
	return Read(tb, names...)
}

// Read returns the cases of the files with these names, less ".txt".
func Read(tb testing.TB, names ...string) []Case {
	tb.Helper()
	var all []Case
	for _, name := range names {
		content, err := os.ReadFile(filepath.Join(folder(tb), name+".txt"))
		require.NoError(tb, err)
		blocks := caseStart.Split(strings.ReplaceAll(string(content), "\r\n", "\n"), -1)[1:]
		require.NotEmpty(tb, blocks)
		for _, block := range blocks {
			c, err := parse(block)
			require.NoError(tb, err, c.Name)
			all = append(all, c)
		}
	}
	return all
}

func parse(block string) (Case, error) {
	name, body, _ := strings.Cut(block, "\n")
	sections := map[string]string{"use": "s"}
	texts := sectionStart.Split(body, -1)[1:]
	for i, start := range sectionStart.FindAllStringSubmatch(body, -1) {
		sections[start[1]] = strings.TrimSpace(texts[i])
	}
	c := Case{
		Name: name, Schema: sections["schema"], Roots: strings.Fields(sections["use"]),
		Want: lines(sections["want"]), Says: lines(sections["says"]),
		Reads: lines(sections["reads"]), Writes: lines(sections["writes"]),
	}
	if c.Schema != "" && !strings.HasPrefix(strings.ToUpper(c.Schema), "SCHEMA") {
		c.Schema = "SCHEMA s; " + c.Schema + "\nEND_SCHEMA;\n"
	}
	if err := c.parseFlags(strings.Fields(sections["flags"])); err != nil {
		return c, err
	}
	if said := sections["refuses"] + sections["warns"]; said != "" {
		c.Warns = sections["warns"] != ""
		_, err := fmt.Sscan(said, &c.RefusedLine, &c.RefusedWord)
		return c, err
	}
	if len(c.Want) == 0 {
		return c, fmt.Errorf("the case has no section %q", "want")
	}
	if file, found := sections["file"]; found {
		content, err := strconv.Unquote(`"` + strings.NewReplacer(`"`, `\"`, "\n", `\n`).Replace(file) + `"`)
		c.File = []byte(content)
		return c, err
	}
	c.File = Wrap(c.Roots, strings.ReplaceAll(sections["data"], "<LF>", "\n"))
	return c, nil
}

func (c *Case) parseFlags(words []string) error {
	flags := flag.NewFlagSet(c.Name, flag.ContinueOnError)
	flags.BoolVar(&c.Strict, "strict", false, "")
	flags.BoolVar(&c.Lenient, "lenient", false, "")
	flags.StringVar(&c.Encoding, "encoding", "", "")
	if err := flags.Parse(words); err != nil || flags.NArg() == 0 {
		return err
	}
	return errors.New(flags.Arg(0) + " is no flag")
}

func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
}

// Wrap makes an exchange file of instances. The first of them is on line 8.
func Wrap(roots []string, instances string) []byte {
	return []byte("ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('case'),'2;1');\n" +
		"FILE_NAME('case','2026-01-01T00:00:00',(''),(''),'','','');\n" +
		"FILE_SCHEMA(('" + strings.ToUpper(strings.Join(roots, "','")) + "'));\nENDSEC;\nDATA;\n" +
		instances + "\nENDSEC;\nEND-ISO-10303-21;\n")
}

// Config returns what resolves the case's Roots: its own schema, then the
// search path, then the bundled schemas.
func (c Case) Config(searchPath ...string) resolver.Config {
	config := resolver.Config{SearchPath: searchPath, Bundled: schemas.FS, Lenient: c.Lenient}
	if c.Schema != "" {
		config.SearchPath = append([]string{SchemaFile}, searchPath...)
		config.Overlay = map[string][]byte{SchemaFile: []byte(c.Schema)}
	}
	return config
}
