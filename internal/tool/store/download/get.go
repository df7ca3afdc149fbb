package download

import (
	"context"
	"errors"

	"github.com/expressc/expressc/internal/tool/catalog"
)

// A Store is where downloads go.
type Store interface {
	Intact(*catalog.Edition) bool
	Put(context.Context, *catalog.Edition, []byte) error
}

// An Outcome says which edition a store now has.
type Outcome struct {
	Edition *catalog.Edition
	From    string // the address, or "" if the store had the edition already
}

// Get makes sure that a store has the first of some editions. It takes a later
// one only where those before it are not to be had, as from a mirror that
// holds one edition of each schema. The error is that of the first.
func (c *Client) Get(ctx context.Context, store Store, editions []*catalog.Edition) (Outcome, error) {
	var first error
	for _, edition := range editions {
		if store.Intact(edition) {
			return Outcome{Edition: edition}, nil
		}
		content, from, err := c.Fetch(ctx, edition)
		if err == nil {
			return Outcome{edition, from}, store.Put(ctx, edition, content)
		}
		if failure, ok := errors.AsType[*Error](err); !ok || !failure.absent() {
			return Outcome{}, err
		}
		if first == nil {
			first = err
		}
	}
	return Outcome{}, first
}
