// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/lcdcosim/lcdcosim/internal/textfile"
)

// Write fills a temporary file beside path and renames it into place once fill has succeeded.
// It creates missing folders. A device or a pipe, which renaming would replace, is written directly.
func Write(path string, fill func(io.Writer) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		device, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return textfile.Describe(path, err)
		}
		return fillAndClose(device, fill)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return textfile.Describe(path, err)
	}
	temp, err := os.CreateTemp(filepath.Dir(path), ".partial-*")
	if err != nil {
		return textfile.Describe(path, err)
	}
	defer os.Remove(temp.Name())
	if err := fillAndClose(temp, fill); err != nil {
		return err
	}
	if err := errors.Join(os.Chmod(temp.Name(), 0o644), os.Rename(temp.Name(), path)); err != nil {
		return textfile.Describe(path, err)
	}
	return nil
}

// WriteBytes is Write for contents that are already in memory.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func fillAndClose(file *os.File, fill func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(file, 64<<10)
	err := fill(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	return errors.Join(err, file.Close())
}
