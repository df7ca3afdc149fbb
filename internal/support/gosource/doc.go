// Package gosource helps to write Go source. Users' text goes in and comments
// that stay comments come out; jennifer's raw output goes in and comes out as
// gofmt would leave it.
package gosource
