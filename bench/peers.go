package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// A peer is another implementation's program.
type peer struct {
	key     string // in its variable's name
	program string // looked for on PATH
	label   string
	duty    string
}

var (
	checkExpress = peer{"CHECK_EXPRESS", "check-express", "check-express", "stepcode's checker, given a schema"}
	exp2cxx      = peer{"EXP2CXX", "exp2cxx", "exp2cxx", "stepcode's C++ generator, given a schema"}
	stepcodeMake = peer{"STEPCODE_BUILD", "stepcode-build", "exp2cxx and g++ -O2", "makes a stepcode reader of the given schema, on all cores"}
	stepcodeRead = peer{"STEPCODE_READ", "stepcode-read", "stepcode", "reads the given AP214 file with stepcode"}
	goifc        = peer{"GOIFC", "goifc-read", "goifc, no schema", "reads the given file with goifc's step.ParseFile"}
	openCascade  = peer{"OCCT", "occt-read", "Open CASCADE", "reads the given file with STEPControl_Reader.ReadFile"}
	webIFCIndex  = peer{"WEBIFC_INDEX", "web-ifc-index", "web-ifc, indexing", "opens the given file with web-ifc's OpenModel"}
	webIFCLines  = peer{"WEBIFC_READ", "web-ifc-read", "web-ifc, materialising", "does the same, and calls GetLine for every instance"}
	ifcOpenShell = peer{"IFCOPENSHELL", "ifcopenshell-validate", "IfcOpenShell", "validates the given file with ifcopenshell.validate and express_rules=True"}

	peers = []peer{checkExpress, exp2cxx, stepcodeMake, stepcodeRead, goifc, openCascade, webIFCIndex, webIFCLines, ifcOpenShell}
)

var errNoPeer = errors.New("not found")

func (p peer) variable() string { return "EXPRESSC_PEER_" + p.key }

// command returns the peer's words. A variable that names no program is an
// error of its own, so that a slip does not pass for an absent peer.
func (p peer) command() ([]string, error) {
	words := strings.Fields(os.Getenv(p.variable()))
	given := len(words) > 0
	if !given {
		words = []string{p.program}
	}
	path, err := exec.LookPath(words[0])
	switch {
	case err == nil:
		words[0], err = filepath.Abs(path)
		return words, err
	case given:
		return nil, err
	}
	return nil, errNoPeer
}
