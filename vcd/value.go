package vcd

import (
	"fmt"
	"strconv"
)

var isLevel = func() (table [256]bool) {
	for _, c := range "01xzuwlh-XZUWLH" {
		table[c] = true
	}
	return table
}()

// Extend appends to dst the width bits that a [Bits] value stands for. Dumps leave out leading
// bits: these are 0 if the value starts with 0, 1, L or H, and else repeat its first character.
// Of a value that is too long, the rightmost bits count.
func Extend(dst, value []byte, width int) []byte {
	if len(value) >= width {
		return append(dst, value[len(value)-width:]...)
	}
	pad := byte('x')
	if len(value) > 0 {
		switch pad = value[0]; pad {
		case '1', 'l', 'L', 'h', 'H':
			pad = '0'
		}
	}
	for range width - len(value) {
		dst = append(dst, pad)
	}
	return append(dst, value...)
}

// Unescape returns the text of a [String] value. A backslash that starts no escape stays.
func Unescape(value []byte) string {
	text := make([]byte, 0, len(value))
	for rest := string(value); rest != ""; {
		c, tail := rest[0], rest[1:]
		if c == '\\' && tail != "" {
			if tail[0] == '\'' || tail[0] == '"' || tail[0] == '?' {
				c, tail = tail[0], tail[1:]
			} else if r, wide, after, err := strconv.UnquoteChar(rest, 0); err == nil && !wide {
				c, tail = byte(r), after
			}
		}
		text, rest = append(text, c), tail
	}
	return string(text)
}

func appendEscaped(dst []byte, text string) []byte {
	for _, c := range []byte(text) {
		if c <= ' ' || c > '~' || c == '\\' {
			dst = fmt.Appendf(dst, `\%03o`, c)
		} else {
			dst = append(dst, c)
		}
	}
	return dst
}
