package part21_test

import (
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/jsonl"
	"github.com/expressc/expressc/express/part21"
)

func TestLimitOnNesting(t *testing.T) {
	nested := func(opening string, depth int) string {
		return wrap("#1=X(" + strings.Repeat(opening, depth) + "1" + strings.Repeat(")", depth) + ");\n#2=NOTE('a');")
	}
	for _, opening := range []string{"(", "Y("} {
		assert.Equal(t, nested(opening, 128), written(t, read(t, nested(opening, 128))))
		for _, depth := range []int{129, 1_000_000} {
			model := read(t, nested(opening, depth))
			requireFindings(t, model, "8 error syntax #1: ...limit of 128")
			assert.Empty(t, part21.Findings(read(t, written(t, model))))
		}
	}
}

func TestLimitOnStrings(t *testing.T) {
	limits := part21.WithLimits(part21.Limits{StringLength: 8})
	model := read(t, wrap(`#1=NOTE('12345678');#2=NOTE('123456789');#3=BLOB("012345678");`), limits)
	requireFindings(t, model, "8 error syntax #2: a string of 9 bytes is longer than the limit of 8", "8 error syntax #3: a binary")

	model = read(t, wrap("#1=NOTE('"+strings.Repeat("x", 32<<20+1)+"');"))
	requireFindings(t, model, "8 error syntax #1: ...limit of 33554432")
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestLimitOnSize(t *testing.T) {
	file := wrap("/*" + strings.Repeat(" ", 5000) + "*/")
	exactly, less := part21.Limits{Size: int64(len(file))}, part21.Limits{Size: int64(len(file)) - 1}
	for _, given := range []string{file, gzipped(t, file), zipped(t, "a.stp", file)} {
		read(t, given, part21.WithLimits(exactly))
		_, err := part21.Open(strings.NewReader(given), part21.WithLimits(less))
		require.ErrorIs(t, err, part21.ErrLimit)
		require.ErrorContains(t, err, fmt.Sprintf("limit of %d bytes", less.Size))
	}
	_, err := part21.Open(endless{}, part21.WithLimits(less))
	assert.ErrorIs(t, err, part21.ErrLimit)
}

func TestLimitOnExpansion(t *testing.T) {
	spaces := gzipped(t, strings.Repeat(" ", 1<<20))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := part21.Open(strings.NewReader(strings.Repeat(spaces, 200)))
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(40<<20), "the content is measured, not kept")
	require.ErrorIs(t, err, part21.ErrLimit)
	require.ErrorContains(t, err, "100 times its size")

	padded := gzipped(t, wrap("")) + strings.Repeat(spaces, 65)
	_, err = part21.Open(strings.NewReader(padded), part21.WithLimits(part21.Limits{Expansion: 2000}))
	assert.NoError(t, err)
}

func TestLimitsOnComplexInstances(t *testing.T) {
	model := read(t, wrap("#1=("+strings.Repeat("A()", 513)+");"))
	requireFindings(t, model, "8 error syntax #1: ...limit of 512")

	var data strings.Builder
	for i := range 10_001 {
		fmt.Fprintf(&data, "#%d=(A()B%[1]d());", i+1)
	}
	_, err := part21.Read(strings.NewReader(wrap(data.String())), workshop(t))
	assert.ErrorIs(t, err, part21.ErrLimit)
}

func TestMemoryFollowsTheCountNotTheNumbers(t *testing.T) {
	data := "#18446744073709551615=USES(#4294967297);\n#4294967297=NOTE('a');\n#1=USES(#4294967297);"
	read(t, wrap(data))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	model := read(t, wrap(data))
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
	requireFindings(t, model)
	assert.Equal(t, data, writtenData(t, model))
}

func TestALongChainOverflowsNoStack(t *testing.T) {
	const length = 200_000
	var data strings.Builder
	for id := 1; id < length; id++ {
		fmt.Fprintf(&data, "#%d=LINK(#%d);\n", id, id+1)
	}
	fmt.Fprintf(&data, "#%d=LINK($);", length)
	file, schema := wrap(data.String()), workshop(t)

	// Go's default would let a recursion of this depth pass.
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	model, err := part21.Read(strings.NewReader(file), schema)
	require.NoError(t, err)
	assert.Equal(t, length, model.Len())
	assert.Empty(t, findings(t, model))
	assert.Zero(t, strings.Compare(file, written(t, model))) // Equal would print megabytes
	require.NoError(t, jsonl.Write(io.Discard, model))

	var instances []express.Instance
	for x := range express.All[express.Instance](model) {
		model.Remove(x)
		instances = append(instances, x)
	}
	other := express.NewModel(schema)
	require.NoError(t, other.Add(instances[0]))
	assert.Equal(t, length, other.Len())
}
