package resolver

import (
	"hash/maphash"
	"math/bits"
	"sync"

	"github.com/expressc/expressc/ast"
)

// fact is what the checker found out about an expression.
type fact struct {
	expr   ast.Expr
	object Object
	typ    Type
}

// factsPerBatch lets facts pile up without being copied as a list grows.
const factsPerBatch = 1024

func (c *checker) record(x ast.Expr, object Object, t Type) {
	if len(c.batch) == cap(c.batch) {
		c.filled, c.batch = append(c.filled, c.batch), make([]fact, 0, factsPerBatch)
	}
	c.batch = append(c.batch, fact{x, object, t})
}

// A factTable finds the fact about an expression. A run that asks no questions
// never pays for its index, which is a sixth of a map's size and has no pointers to collect.
type factTable struct {
	batches   [][]fact
	indexOnce sync.Once
	seed      maphash.Seed
	index     []uint32 // open addressing; each entry is one more than a fact's number, or 0
}

// take adds what a checker has recorded. It must not run beside a question.
func (t *factTable) take(c *checker) {
	t.batches, t.indexOnce = append(append(t.batches, c.filled...), c.batch), sync.Once{}
}

func (t *factTable) of(x ast.Expr) fact {
	t.indexOnce.Do(func() {
		t.seed, t.index = maphash.MakeSeed(), make([]uint32, 1<<bits.Len(uint(len(t.batches)*factsPerBatch*3/2)))
		for b, batch := range t.batches {
			for i := range batch {
				*t.entry(batch[i].expr) = uint32(b*factsPerBatch + i + 1)
			}
		}
	})
	if entry := *t.entry(x); entry != 0 {
		return *t.at(entry)
	}
	return fact{}
}

func (t *factTable) entry(x ast.Expr) *uint32 {
	for i := maphash.Comparable(t.seed, x); ; i++ {
		if entry := &t.index[i&uint64(len(t.index)-1)]; *entry == 0 || t.at(*entry).expr == x {
			return entry
		}
	}
}

func (t *factTable) at(entry uint32) *fact {
	return &t.batches[(entry-1)/factsPerBatch][(entry-1)%factsPerBatch]
}
