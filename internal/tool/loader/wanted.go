package loader

import (
	"errors"

	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/tool/catalog"
)

// Wanted returns the editions that can read each published schema in a file's
// header, the nearest first. If the header names none, the error says whether
// the file's schema is found all the same.
func (f *Finder) Wanted(file *part21.File) ([][]*catalog.Edition, error) {
	var wanted [][]*catalog.Edition
	for _, entry := range file.Header().Schemas {
		if editions := catalog.ParseIdentifier(entry).Candidates(); len(editions) > 0 {
			wanted = append(wanted, editions)
		}
	}
	if len(wanted) > 0 {
		return wanted, nil
	}
	_, err := f.For(file)
	if fault, ok := errors.AsType[*HeaderError](err); ok && !fault.Broken() {
		return nil, errors.New("its header names " + fault.names() + ", which is not in the catalog\n" +
			"Put your own copy into the store with: expressc schemas add FILE.exp")
	}
	return nil, err
}
