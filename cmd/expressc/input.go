package main

import "github.com/expressc/expressc/internal/tool/datafile"

// encodingName is the value of --encoding, which is checked before any file is read.
type encodingName string

func (name *encodingName) UnmarshalText(text []byte) error {
	*name = encodingName(text)
	return datafile.CheckEncoding(string(text))
}
