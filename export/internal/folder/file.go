package folder

import (
	"bufio"
	"cmp"
	"encoding/json"
	"io"
	"os"
)

// File is one file of an output.
type File struct {
	// Name is slash-separated and relative to the folder.
	Name string
	// Create writes the file at the given path.
	Create func(path string) error
	// Seal marks a file whose presence says that its folder is whole. It is
	// created and moved in after all others, and moved out before them.
	Seal bool
	// flushed says that Create moves a file that is on the disk already.
	flushed bool
}

// Stream returns a file whose content is written by a function.
func Stream(name string, write func(io.Writer) error) File {
	return File{Name: name, Create: func(path string) error {
		f, err := os.Create(path)
		if err != nil {
			return err
		}
		w := bufio.NewWriterSize(f, 1<<16)
		return cmp.Or(write(w), w.Flush(), f.Close())
	}}
}

// Bytes returns a file with the given content.
func Bytes(name string, data []byte) File {
	return Stream(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// JSON returns a file that holds what value returns when the file is created.
func JSON(name, indent string, value func() any) File {
	return Stream(name, func(w io.Writer) error {
		enc := json.NewEncoder(w)
		enc.SetIndent("", indent)
		return enc.Encode(value())
	})
}
