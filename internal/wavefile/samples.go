package wavefile

import (
	"bytes"
	"io"
)

// sampleRows reads raw samples of a fixed size, with the first channel in the first byte's low bit.
type sampleRows struct {
	in       io.Reader
	unitSize int
	bits     []int
	rate     float64

	buf   []byte // the last sample of the previous block, then whole samples
	pos   int
	count int64 // samples before pos
	ended error
}

func newSampleRows(in io.Reader, unitSize int, bits []int, rate float64) *sampleRows {
	buf := make([]byte, unitSize, (64<<10)/unitSize*unitSize)
	return &sampleRows{in: in, unitSize: unitSize, bits: bits, rate: rate, buf: buf, pos: unitSize}
}

func (s *sampleRows) readRow(levels []byte) (int64, error) {
	for {
		if s.count > 0 {
			repeats := commonPrefix(s.buf[s.pos:], s.buf[s.pos-s.unitSize:]) / s.unitSize
			s.pos += repeats * s.unitSize
			s.count += int64(repeats)
		}
		if s.pos < len(s.buf) || s.ended != nil {
			break
		}
		s.fill()
	}
	time, err := sampleTime(s.count, s.rate)
	if err != nil {
		return 0, err
	}
	if s.pos == len(s.buf) {
		return time, s.ended
	}
	for channel, bit := range s.bits {
		levels[channel] = '0' + s.buf[s.pos+bit/8]>>(bit%8)&1
	}
	s.pos += s.unitSize
	s.count++
	return time, nil
}

func (s *sampleRows) fill() {
	s.pos = copy(s.buf, s.buf[len(s.buf)-s.unitSize:])
	n, err := io.ReadFull(s.in, s.buf[s.pos:cap(s.buf)])
	s.buf, s.ended = s.buf[:s.pos+n-n%s.unitSize], err
	if err == io.ErrUnexpectedEOF && n%s.unitSize == 0 {
		s.ended = io.EOF
	}
}

// commonPrefix returns how many of a's first bytes equal b's. b is no shorter than a.
func commonPrefix(a, b []byte) int {
	const stride = 64 // captures are mostly idle
	n := 0
	for n+stride <= len(a) && bytes.Equal(a[n:n+stride], b[n:n+stride]) {
		n += stride
	}
	for n < len(a) && a[n] == b[n] {
		n++
	}
	return n
}
