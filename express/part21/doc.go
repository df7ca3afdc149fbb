// Package part21 reads and writes ISO 10303-21 exchange files, such as .stp and
// .ifc. A file and a schema go in, and an [express.Model] comes out; or the
// other way round.
//
// The reader takes all three editions, compressed or not, as exporters and
// editors leave them. It fails only where there is no file to speak of. What is
// wrong inside one is kept, and reported by [express.Model.Validate].
//
// The writer gives the same bytes for the same model, in strict syntax and
// plain ASCII, and keeps instance numbers. With [Preserve] it changes only what
// a program has changed. Package jsonl does the same work for JSON.
package part21
