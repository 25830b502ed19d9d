package vcd

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

const bufferSize = 128 << 10

// scanner splits its input at white space, which is every byte up to the space itself.
type scanner struct {
	src   io.Reader
	buf   []byte
	pos   int
	lines int   // line breaks before buf; counted a buffer at a time, to keep them off the fast path
	ended error // what src returned last, once that is not nil
}

// token returns the next word, valid until the next call, or the error that ended the input.
func (s *scanner) token() ([]byte, error) {
	for {
		for s.pos < len(s.buf) && s.buf[s.pos] <= ' ' {
			s.pos++
		}
		if s.pos < len(s.buf) {
			break
		}
		if !s.fill() {
			return nil, s.ended
		}
	}
	length := 0
	for {
		for s.pos+length < len(s.buf) && s.buf[s.pos+length] > ' ' {
			length++
		}
		if length > maxToken {
			return nil, s.errorf("a word longer than the limit of %d MiB; check that this is a VCD file", maxToken>>20)
		}
		if s.pos+length < len(s.buf) || !s.fill() {
			break
		}
	}
	s.pos += length
	if s.atEnd() && s.ended != io.EOF {
		return nil, s.ended // the rest of the word is known to be lost
	}
	return s.buf[s.pos-length : s.pos], nil
}

// atEnd reports whether the input ends with the last token, so that this may be part of a longer one.
func (s *scanner) atEnd() bool { return s.pos == len(s.buf) && s.ended != nil }

// exhausted reports whether err is the end of the input, whole or cut short.
func exhausted(err error) bool { return err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF) }

// fill drops what has been scanned and reports whether it could read more.
func (s *scanner) fill() bool {
	if s.ended != nil {
		return false
	}
	if s.pos > 0 {
		s.lines = s.line() - 1
		s.buf, s.pos = s.buf[:copy(s.buf, s.buf[s.pos:])], 0
	}
	if len(s.buf) == cap(s.buf) {
		s.buf = append(make([]byte, 0, max(bufferSize, min(2*len(s.buf), maxToken+1))), s.buf...)
	}
	for range 100 {
		n, err := s.src.Read(s.buf[len(s.buf):cap(s.buf)])
		s.buf, s.ended = s.buf[:len(s.buf)+n], err
		if n > 0 || err != nil {
			return n > 0
		}
	}
	s.ended = io.ErrNoProgress
	return false
}

func (s *scanner) line() int { return 1 + s.lines + bytes.Count(s.buf[:s.pos], []byte{'\n'}) }

func (s *scanner) errorf(format string, args ...any) error {
	return &SyntaxError{Line: s.line(), Message: fmt.Sprintf(format, args...)}
}

// text reads up to the next $end and returns the first maxName bytes or so, with single spaces.
func (s *scanner) text() (string, error) {
	var text []byte
	for {
		word, err := s.token()
		if err != nil {
			return "", err
		}
		word, last := bytes.CutSuffix(word, []byte("$end"))
		if len(word) > 0 && len(text) < maxName {
			if len(text) > 0 {
				text = append(text, ' ')
			}
			text = append(text, word[:min(len(word), maxName)]...)
		}
		if last {
			return string(text), nil
		}
	}
}
