// Package textfile reads the text that users type or save, whatever editor wrote it.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxSize bounds scripts, settings and chip descriptions, which are read whole.
const MaxSize = 16 << 20

// NewReader returns r as UTF-8 without a byte-order mark. UTF-16 is recognised by its mark or,
// failing that, by the zero bytes of its first two characters. Line ends are left alone.
func NewReader(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(4) // a read error comes up again at the first Read
	unmarked := len(head) == 4 && (head[0] == 0) == (head[2] == 0) && (head[1] == 0) == (head[3] == 0)
	var order unicode.Endianness
	switch {
	case bytes.HasPrefix(head, []byte{0xEF, 0xBB, 0xBF}):
		buffered.Discard(3)
		return buffered
	case bytes.HasPrefix(head, []byte{0xFF, 0xFE}), unmarked && head[0] != 0 && head[1] == 0:
		order = unicode.LittleEndian
	case bytes.HasPrefix(head, []byte{0xFE, 0xFF}), unmarked && head[0] == 0 && head[1] != 0:
		order = unicode.BigEndian
	default:
		return buffered
	}
	return transform.NewReader(buffered, unicode.UTF16(order, unicode.UseBOM).NewDecoder())
}

// Read returns a file's text as UTF-8 with "\n" line ends.
func Read(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, Describe(path, err)
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(NewReader(file), MaxSize+1))
	switch {
	case err != nil:
		return nil, Describe(path, err)
	case len(text) > MaxSize:
		return nil, fmt.Errorf("%s: larger than the limit of %d MiB; check the path, or split the file", path, MaxSize>>20)
	case bytes.IndexByte(text, 0) >= 0:
		return nil, fmt.Errorf("%s: not a text file; check the path, or save it as UTF-8", path)
	}
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	// A legacy code page shows only in comments and names, where a replacement mark does no harm.
	return bytes.ToValidUTF8(text, []byte("\uFFFD")), nil
}

// Describe rewords a file-system error as "path: cause; remedy".
func Describe(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w; check the path and its permissions", path, err)
}
