package wavefile

import (
	"bufio"
	"bytes"
	"io"
)

const maxLine = 1 << 20

// textLine is a line of a table that is not blank.
type textLine struct {
	text   []byte
	number int
	open   bool // no line break ends it, so it may have been cut
}

// lineReader splits text at LF, CRLF or CR. encoding/csv is not used because it takes no CR, no
// change of separator after the preamble, and no limit on a line, and it allocates for each row.
type lineReader struct {
	scanner *bufio.Scanner
	line    textLine
	ahead   []textLine // read already, to be returned first
}

func newLineReader(in io.Reader) *lineReader {
	r := &lineReader{scanner: bufio.NewScanner(in)}
	r.scanner.Buffer(make([]byte, 64<<10), maxLine)
	r.scanner.Split(r.split)
	return r
}

func (r *lineReader) split(data []byte, atEOF bool) (int, []byte, error) {
	for i, c := range data {
		switch {
		case c > '\r':
		case c == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil, nil
		case c == '\r' && i+1 < len(data) && data[i+1] == '\n':
			return i + 2, data[:i], nil
		case c == '\r' || c == '\n':
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		r.line.open = true
		return len(data), data, nil
	}
	return 0, nil, nil
}

// next returns a line that is valid until the next call.
func (r *lineReader) next() (textLine, error) {
	if len(r.ahead) > 0 {
		line := r.ahead[0]
		r.ahead = r.ahead[1:]
		return line, nil
	}
	for r.scanner.Scan() {
		r.line.number++
		r.line.text = r.scanner.Bytes()
		if len(bytes.TrimLeft(r.line.text, " \t,;|\"\x1A")) > 0 {
			return r.line, nil
		}
	}
	switch err := r.scanner.Err(); err {
	case nil:
		return textLine{}, io.EOF
	case bufio.ErrTooLong:
		return textLine{}, errorAt(r.line.number+1, "a line longer than the limit of %d MiB; %s", maxLine>>20, remedyFormats)
	default:
		return textLine{}, err
	}
}

// isRemark reports whether a line is a comment, or one of sigrok's messages.
func (l textLine) isRemark() bool {
	text := bytes.TrimLeft(l.text, ` "`)
	return text[0] == ';' || bytes.HasPrefix(text, []byte("# ")) || bytes.HasPrefix(text, []byte("META ")) || bytes.HasPrefix(text, []byte("FRAME-"))
}

// findSeparator returns the byte between a line's cells. A comma comes late, as it may be a decimal mark.
func findSeparator(text []byte) byte {
	for _, separator := range []byte("\t;|,") {
		if len(splitCells(nil, text, separator)) > 1 {
			return separator
		}
	}
	if cells := splitCells(nil, text, ' '); len(cells) > 1 && isNumber(cells[0]) {
		return ' '
	}
	return ','
}

// splitCells appends a line's cells to dst, without their padding and quotes, and without empty ones at the end.
func splitCells(dst [][]byte, text []byte, separator byte) [][]byte {
	start, quoted := 0, false
	for i := 0; i <= len(text); i++ {
		if i < len(text) && text[i] == '"' {
			quoted = !quoted
		} else if i == len(text) || text[i] == separator && !quoted {
			cell := text[start:i]
			if start = i + 1; len(cell) != 1 || cell[0] < '0' {
				cell = bytes.TrimSpace(bytes.Trim(bytes.TrimSpace(cell), `"`))
			}
			if len(cell) > 0 || separator != ' ' {
				dst = append(dst, cell)
			}
		}
	}
	for len(dst) > 0 && len(dst[len(dst)-1]) == 0 {
		dst = dst[:len(dst)-1]
	}
	return dst
}
