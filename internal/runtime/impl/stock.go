package impl

import (
	"os"
	"reflect"
	"sync/atomic"
	"unsafe"
)

// A Stock is the memory for all the instances of a file, which the arenas of
// several goroutines draw on. Few large blocks can lie in huge pages, and
// faulting in small ones takes a fifth of the time of reading. The collector
// also runs once for them all, where a growing heap would run it several times.
type Stock struct {
	slabs []*slab // by layout number
}

type slab struct {
	layout *layout
	start  unsafe.Pointer // or nil, if too few are wanted
	count  int
	taken  atomic.Int64
}

const (
	smallestSlab = 64 << 10 // bytes
	lot          = 64       // the instances that an arena takes at a time
)

// Order notes that count instances of a shape will be wanted.
func (s *Stock) Order(shape *Shape, count int) {
	for _, l := range shape.layouts {
		if l.number >= len(s.slabs) {
			s.slabs = append(s.slabs, make([]*slab, l.number+1-len(s.slabs))...)
		}
		if s.slabs[l.number] == nil {
			s.slabs[l.number] = &slab{layout: l}
		}
		s.slabs[l.number].count += count
	}
}

// Allocate makes room for what has been ordered.
func (s *Stock) Allocate() {
	var total uintptr
	for _, each := range s.slabs {
		if each != nil {
			total += uintptr(each.count) * each.layout.size
		}
	}
	for _, each := range s.slabs {
		if each == nil || uintptr(each.count)*each.layout.size < smallestSlab {
			continue
		}
		each.start = reflect.MakeSlice(each.layout.slice, each.count, each.count).UnsafePointer()
		if total >= worthHugePages {
			adviseHugePages(each.start, uintptr(each.count)*each.layout.size)
		}
	}
}

// New is [Shape.New] for a shape that was ordered. Goroutines may call it side
// by side, each with its own arena.
func (s *Stock) New(shape *Shape, arena *Arena) *Object {
	if len(arena.objects) < len(s.slabs) {
		arena.objects = append(arena.objects, make([]objectBlock, len(s.slabs)-len(arena.objects))...)
	}
	for _, l := range shape.layouts {
		if b, from := &arena.objects[l.number], s.slabs[l.number]; b.left == 0 && from.start != nil {
			if first := int(from.taken.Add(lot)) - lot; first < from.count {
				b.next, b.left = unsafe.Add(from.start, uintptr(first)*l.size), min(lot, from.count-first)
			}
		}
	}
	return shape.New(arena)
}

// worthHugePages is the least memory for which the unused end of a huge page is no great waste.
const worthHugePages = 4 << 20

// MakeLarge is make for a slice that is about to be filled.
func MakeLarge[T any](length int) []T {
	made := make([]T, length)
	if size := uintptr(length) * unsafe.Sizeof(made[0]); size >= worthHugePages/2 {
		adviseHugePages(unsafe.Pointer(&made[0]), size)
	}
	return made
}

// AppendLarge is append for a slice that may come to take megabytes, which append would grow by only a quarter.
func AppendLarge[T any](list []T, element T) []T {
	if len(list) == cap(list) {
		list = append(MakeLarge[T](2 * len(list))[:0], list...)
	}
	return append(list, element)
}

// adviseHugePages takes a large allocation, which starts a page of Go's heap and
// has the rest of its last to itself. Neighbours can thus share a huge page.
func adviseHugePages(start unsafe.Pointer, size uintptr) {
	const heapPage = 8 << 10
	if page := uintptr(os.Getpagesize()); page <= heapPage && uintptr(start)%page == 0 {
		preferHugePages(uintptr(start), (size+heapPage-1)/heapPage*heapPage)
	} else if skipped := -uintptr(start) % page; size > skipped {
		preferHugePages(uintptr(start)+skipped, (size-skipped)/page*page)
	}
}

// Provide gives the arena a large block for each kind of cell that a schema's
// instances mostly have. Like Allocate, it comes before any is filled: a collection
// then has nothing to follow, and what it finds alive puts the next one off.
func (a *Arena) Provide(schema *Schema) {
	a.numbers.provide()
	a.pointers.provide()
	if schema.generated {
		a.strings.provide()
		a.interfaces.provide()
	}
}

// Replenish gives the arena a large block for each kind of cell that it uses
// much of and is short of. It is for a caller with many megabytes still to store.
func (a *Arena) Replenish() {
	a.numbers.replenish()
	a.pointers.replenish()
	a.strings.replenish()
	a.interfaces.replenish()
	a.values.replenish()
}

func (b *block[T]) replenish() {
	if b.size == largestBlock && len(b.free) < largestBlock {
		b.provide()
	}
}

func (b *block[T]) provide() {
	var cell T
	b.free, b.size = MakeLarge[T](worthHugePages/int(unsafe.Sizeof(cell))), largestBlock
}
