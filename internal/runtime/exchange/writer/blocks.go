package writer

import "io"

// Blocks are the text of a file, in order.
type Blocks [][]byte

// Copy writes all the text to w.
func (b Blocks) Copy(w io.Writer) error {
	for _, block := range b {
		if _, err := w.Write(block); err != nil {
			return err
		}
	}
	return nil
}
