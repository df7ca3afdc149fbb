package expressc_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/tool/catalog"
	"github.com/expressc/expressc/internal/tool/store"
)

// TestMain keeps every test and example away from the user's own store.
func TestMain(m *testing.M) {
	if err := os.Setenv(store.HomeVariable, filepath.Join(os.DevNull, "store")); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

func TestALoaderUsesTheStore(t *testing.T) {
	t.Setenv(store.HomeVariable, t.TempDir())
	_, err := expressc.Loader{}.LoadSchemas("AUTOMOTIVE_DESIGN_CC2")
	require.ErrorContains(t, err, "expressc schemas get ap214e3")
	_, isList := errors.AsType[diag.List](err)
	assert.True(t, isList)

	standIn := []byte("SCHEMA automotive_design; ENTITY product; END_ENTITY; END_SCHEMA;")
	require.NoError(t, store.Open().Put(t.Context(), catalog.Named("ap214e3"), standIn))
	byName, err := expressc.Load("ap214e3")
	require.NoError(t, err)
	bySpelling, err := expressc.Loader{}.LoadSchemas("AUTOMOTIVE_DESIGN_CC2")
	require.NoError(t, err)
	assert.Equal(t, "automotive_design", byName.Modules()[0].Name)
	assert.Equal(t, byName.Modules(), bySpelling.Modules())
}

func TestALenientLoaderSaysWhatItLetPass(t *testing.T) {
	loader := expressc.Loader{Overlay: map[string][]byte{"s.exp": []byte("SCHEMA s; ENTITY e; WHERE w : absent > 0; END_ENTITY; END_SCHEMA;")}}
	_, err := loader.Load("s.exp")
	require.Error(t, err)

	var told diag.List
	loader.Lenient, loader.Warn = true, func(list diag.List) { told = list }
	_, err = loader.Load("s.exp")
	require.NoError(t, err)
	require.Len(t, told, 1)
	assert.Contains(t, told[0].Message, "absent")
}

func TestTheLibraryDoesNotLinkTheNetwork(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	imports, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	require.NoError(t, err)
	assert.NotContains(t, strings.Fields(string(imports)), "net/http")
}

func ExampleLoader_LoadFor() {
	file, err := part21.Open(strings.NewReader(`ISO-10303-21;
HEADER; FILE_SCHEMA(('DOCUMENT_PROPERTIES_ARM', 'AN_EXPORTERS_EXTRAS')); ENDSEC;
DATA; #1=DIGITAL_FILE('manual.pdf','2',$); ENDSEC;
END-ISO-10303-21;`))
	if err != nil {
		log.Fatal(err)
	}
	schema, err := expressc.Loader{}.LoadFor(file)
	if err != nil {
		log.Fatal(err)
	}
	model, err := file.Read(schema)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Len(), "instance")
	// Output: 1 instance
}
