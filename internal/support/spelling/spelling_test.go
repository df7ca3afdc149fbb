package spelling_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/expressc/expressc/internal/support/spelling"
)

func TestClosest(t *testing.T) {
	candidates := []string{"product", "Products", "person", "persona", "unit", "unix", "id"}
	for range 2 {
		for name, want := range map[string]string{
			"prodcut": "product", "PRODUCTSS": "Products", "persn": "person", "unip": "unit", "it": "", "organization": "", "ID": "",
		} {
			assert.Equal(t, want, spelling.Closest(name, slices.Values(candidates)), name)
		}
		slices.Reverse(candidates)
	}
}
