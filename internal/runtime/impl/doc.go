// Package impl holds the data behind generated packages and schemas loaded at
// run time. A [Spec] goes in; linked descriptors, values, instances, models and
// their indexes come out. Package eval computes with them.
//
// Generated structs are read and written through their field offsets, so one
// table-driven implementation serves every schema. All of the project's use of
// unsafe and reflect is here; storage.go states the layout that it relies on.
package impl
