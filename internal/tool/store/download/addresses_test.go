//go:build addresses

package download

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/expressc/expressc/internal/tool/catalog"
)

// This test uses the network, so only "make addresses" runs it.
func TestEveryAddressGivesItsBytes(t *testing.T) {
	for _, e := range catalog.Editions() {
		for _, c := range e.Copies {
			for _, address := range c.Addresses {
				t.Run(e.Name, func(t *testing.T) {
					t.Log(address)
					_, err := New("expressc").FetchFrom(t.Context(), e, c, address)
					assert.NoError(t, err)
				})
			}
		}
	}
}
