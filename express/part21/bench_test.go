package part21_test

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/mim"
	"github.com/expressc/expressc/internal/testutil/corpus"
)

var stringOrName = regexp.MustCompile(`'[^']*'|#\d+`)

// repeated returns a file with its data several times, each under other numbers.
func repeated(b *testing.B, file string, copies int) string {
	b.Helper()
	start, end := strings.Index(file, "DATA;")+len("DATA;"), strings.LastIndex(file, "ENDSEC;")
	var literals []string
	var numbers []int
	highest, last := 0, start
	for _, span := range stringOrName.FindAllStringIndex(file[start:end], -1) {
		if from, to := start+span[0], start+span[1]; file[from] == '#' {
			number, err := strconv.Atoi(file[from+1 : to])
			require.NoError(b, err)
			literals, numbers = append(literals, file[last:from+1]), append(numbers, number)
			highest, last = max(highest, number), to
		}
	}
	out := []byte(file[:start])
	for i := range copies {
		for j, literal := range literals {
			out = strconv.AppendInt(append(out, literal...), int64(numbers[j]+i*highest), 10)
		}
		out = append(out, file[last:end]...)
	}
	return string(append(out, file[end:]...))
}

const properties = `#1=DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.);
#2=CONTEXT_DEPENDENT_UNIT(#1,'byte');
#3=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#4=REPRESENTATION_CONTEXT('','document parameters');
#5=DESCRIPTIVE_REPRESENTATION_ITEM('data format','caf\X2\00E9\X0\');
#6=MEASURE_REPRESENTATION_ITEM('file size',COUNT_MEASURE(1.25E3),#2);
#7=REPRESENTATION('document format',(#5,#6),#4);`

// eachInput runs a benchmark on each input at two sizes. The speeds are the
// same if the work is linear.
func eachInput(b *testing.B, run func(b *testing.B, file string, schema *express.Schema)) {
	published := func(path, schema string) func(*testing.B) (string, *express.Schema) {
		return func(b *testing.B) (string, *express.Schema) {
			content, err := os.ReadFile(corpus.Path(b, "data", path))
			require.NoError(b, err)
			return string(content), longForm(b, schema)
		}
	}
	for _, input := range []struct {
		name   string
		copies int
		load   func(*testing.B) (string, *express.Schema)
	}{
		{"generated", 10_000, func(*testing.B) (string, *express.Schema) { return wrap(properties), mim.Schema }},
		{"step", 10, published("step/as1-oc-214.stp", "ap214e3.exp")},
		{"ifc", 2, published("ifc/AC20-FZK-Haus.ifc", "IFC4.exp")},
	} {
		for _, copies := range []int{input.copies, 10 * input.copies} {
			b.Run(fmt.Sprint(input.name, "/x", copies), func(b *testing.B) {
				file, schema := input.load(b)
				file = repeated(b, file, copies)
				b.SetBytes(int64(len(file)))
				b.ReportAllocs()
				run(b, file, schema)
			})
		}
	}
}

func BenchmarkRead(b *testing.B) {
	eachInput(b, func(b *testing.B, file string, schema *express.Schema) {
		for b.Loop() {
			_, err := part21.Read(strings.NewReader(file), schema)
			require.NoError(b, err)
		}
	})
}

func BenchmarkWrite(b *testing.B) {
	eachInput(b, func(b *testing.B, file string, schema *express.Schema) {
		model, err := part21.Read(strings.NewReader(file), schema)
		require.NoError(b, err)
		for b.Loop() {
			require.NoError(b, part21.Write(io.Discard, model))
		}
	})
}
