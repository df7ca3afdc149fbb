package main

import (
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/tool/datafile"
)

// encodingName is the value of --encoding, which is checked before any file is read.
type encodingName string

func (name *encodingName) UnmarshalText(text []byte) error {
	*name = encodingName(text)
	return datafile.CheckEncoding(string(text))
}

// opener returns a function that takes in a file as the flags say, and reads its header.
func (s *session) opener(input datafile.Options) func(path string) (string, *part21.File, error) {
	return func(path string) (string, *part21.File, error) { return s.openWith(input, path) }
}
