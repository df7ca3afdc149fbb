package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOnlyALargeHeapIsCollectedSooner(t *testing.T) {
	for megabytes, percent := range map[uint64]int{0: 100, 384: 100, 768: 50, 100_000: 30} {
		assert.Equal(t, percent, percentFor(megabytes<<20), megabytes)
	}
}
