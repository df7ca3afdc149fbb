package lsp

import (
	"encoding/json"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/expressc/expressc/internal/testutil/seeded"
)

// script serves messages that are all there from the start.
func script(t *testing.T, messages ...string) (string, error) {
	t.Helper()
	var in, out strings.Builder
	for _, message := range messages {
		message = `{"jsonrpc": "2.0", ` + message + `}`
		fmt.Fprintf(&in, "Content-Length: %d\r\n\r\n%s", len(message), message)
	}
	err := Serve(t.Context(), strings.NewReader(in.String()), &out, Options{})
	return out.String(), err
}

func TestLifecycle(t *testing.T) {
	out, err := script(t,
		`"id": 1, "method": "textDocument/hover"`,
		`"id": 2, "method": "initialize", "params": {}`,
		`"id": 3, "method": "no/such"`,
		`"method": "$/cancelRequest", "params": {"id": 3}`,
		`"id": 4, "method": "textDocument/hover", "params": {"textDocument": {"uri": "file:///closed.exp"}}`,
		`"id": 5, "method": "textDocument/hover", "params": {"position": "here"}`,
		`"method": "textDocument/didOpen", "params": {"textDocument": {"uri": "untitled:1", "text": "SCHEMA"}}`,
		`"id": 6, "method": "shutdown"`,
		`"id": 7, "method": "workspace/symbol"`,
		`"method": "exit"`)
	require.NoError(t, err)
	for _, want := range []string{
		`"id":1,"error":{"code":-32002`, `"id":2,"result":{"capabilities"`, `"id":3,"error":{"code":-32601`, `"id":4,"error":{"code":-32602`,
		`"id":5,"error":{"code":-32602`, `"uri":"untitled:1"`, `"id":6,"result":null`, `"id":7,"error":{"code":-32600`,
	} {
		assert.Contains(t, out, want)
	}
	assert.Equal(t, 8, strings.Count(out, "Content-Length"))

	out, err = script(t, `"id": 1, "method": "initialize", "params": {}`)
	require.ErrorIs(t, err, ErrNoShutdown)
	assert.Contains(t, out, "capabilities")

	require.ErrorContains(t, Serve(t.Context(), strings.NewReader("\r\n"), &strings.Builder{}, Options{}), "not in the Language Server Protocol")
	require.ErrorContains(t, Serve(t.Context(), nil, nil, Options{SearchPath: []string{"absent"}}), "absent")
}

// The editor fails the test on any error, which is what a panic in the server becomes.
func TestEveryRequestIsAnsweredOnDamagedText(t *testing.T) {
	e := plant(t, "plant.exp")
	seeded.Check(t, func(r *rapid.T) {
		name := rapid.SampledFrom([]string{"plant.exp", "plant.exp", "parts.exp", "north.stp"}).Draw(r, "file")
		text, at := []rune(sample(t, name)), 0
		for range rapid.IntRange(1, 3).Draw(r, "cuts") {
			at = int(rapid.Uint64().Draw(r, "at") * 2654435761 % uint64(len(text)+1))
			end := min(len(text), at+rapid.SampledFrom([]int{0, 1, 5, 40, 2000}).Draw(r, "length"))
			put := rapid.SampledFrom([]string{"", ".", "'", "(", `\`, "(*", ";", "x", " END_ENTITY; ", " pump ", "😀"}).Draw(r, "put")
			text = []rune(string(text[:at]) + put + string(text[end:]))
			at += len([]rune(put))
		}
		e.openWith(name, string(text))
		e.await(name)
		params := "{" + e.document(name) + `, "position": ` + positionAfter(string(text[:at])) + "}"
		for _, method := range []string{"hover", "completion", "signatureHelp", "documentSymbol"} {
			ask[json.RawMessage](e, "textDocument/"+method, params)
		}
		for _, method := range []string{"definition", "references"} {
			for _, found := range ask[[]location](e, "textDocument/"+method, params) {
				require.NotEmpty(r, e.covered(found.URI, found.Range))
			}
		}
	})
}

func liveBytes() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the first leaves what pools hold
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

func TestAThousandEditsDoNotGrowTheMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	e := plant(t, "plant.exp")
	edit := func(from, to int) uint64 {
		for i := from; i < to; i++ {
			e.replace("plant.exp", fmt.Sprintf("wrong%d ", i), fmt.Sprintf("wrong%d ", i+1))
			require.Len(t, e.await("plant.exp"), 1)
			e.hover("plant.exp", "FOR (‸pump")
		}
		return liveBytes()
	}
	e.replace("plant.exp", "flow > 0.0", "wrong0 > 0.0")
	before := edit(0, 50)
	assert.Less(t, edit(50, 1050), before+200<<10, "that is 200 bytes for each edit")
}
