//go:build !unix

package mapping_test

import "time"

var started = time.Now()

func clock() time.Duration { return time.Since(started) }
