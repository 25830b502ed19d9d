package wavefile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"

	"github.com/lcdcosim/lcdcosim/internal/textfile"
	"github.com/lcdcosim/lcdcosim/vcd"
)

const (
	sniffSize = 4 << 10
	maxSpool  = 16 << 30 // bytes of a piped or gzipped FST or .sr file, which must be copied to disk

	remedyPath    = "check the path and its permissions"
	remedyDamaged = "the file is damaged: copy or write it again"
	remedyFormats = "give a VCD or FST dump, or a capture as VCD, CSV or .sr"
)

// refused names formats that users may well bring, by their first bytes.
var refused = []struct{ magic, message string }{
	{"GHDLwave", "this is GHDL's GHW format; run ghdl with --vcd=FILE or --fst=FILE instead of --wave"},
	{"<SALEAE>", "this is Saleae's binary export; " + remedyRawExport},
	{"\x28\xB5\x2F\xFD", "this is compressed with zstd; unpack it, or pipe it in: zstd -dc FILE | cosim COMMAND -"},
	{"\xFD7zXZ\x00", "this is compressed with xz; unpack it, or pipe it in: xz -dc FILE | cosim COMMAND -"},
	{"BZh", "this is compressed with bzip2; unpack it, or pipe it in: bzip2 -dc FILE | cosim COMMAND -"},
	{"\x1F\x8B", "this is compressed twice; unpack it once with gunzip"},
}

var (
	vcdCommand   = regexp.MustCompile(`^\s*\$|(?:^|\s)\$(?:date|version|timescale|scope|var)\s`)
	analyserName = regexp.MustCompile(`(?i)sigrok|pulseview|saleae|chronovu|dsview|logic analy[sz]er`)
	acquiredAt   = regexp.MustCompile(`Acquisition with \S+ channels at (\S+ \S+)`)
)

func (f *File) open(path string) error {
	file := os.Stdin
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return withRemedy(err, remedyPath)
		}
		f.onClose(func() { file.Close() })
	}
	info, err := file.Stat()
	if err != nil {
		return withRemedy(err, remedyPath)
	}
	if info.IsDir() {
		return errors.New("this is a folder; " + remedyFormats)
	}
	var in io.Reader = file
	if !info.Mode().IsRegular() {
		in = f.interruptible(file)
	}
	onDisk := file
	if path == "-" || !info.Mode().IsRegular() {
		onDisk = nil
	}

	head, in, err := peek(source{f.ctx, in, remedyPath})
	if err != nil {
		return err
	}
	if !bytes.HasPrefix(head, []byte("\x1F\x8B")) {
		return f.openContent(head, in, onDisk)
	}
	unzipped, err := gzip.NewReader(in)
	if err != nil {
		return withRemedy(err, remedyDamaged)
	}
	if head, in, err = peek(source{f.ctx, unzipped, remedyDamaged}); err != nil {
		return err
	}
	err = f.openContent(head, in, nil)
	f.Format += ".gz"
	return err
}

// openContent picks a reader by the head of in. If onDisk is not nil it holds the same bytes.
func (f *File) openContent(head []byte, in io.Reader, onDisk *os.File) (err error) {
	for _, format := range refused {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return errors.New(format.message)
		}
	}
	if isZip := bytes.HasPrefix(head, []byte("PK\x03\x04")); isZip || isFST(head) {
		if onDisk == nil {
			if onDisk, err = f.spool(in); err != nil {
				return err
			}
		}
		if isZip {
			return f.openSession(onDisk)
		}
		return f.openFST(onDisk.Name())
	}

	head, in, err = peek(textfile.NewReader(in))
	switch {
	case err != nil:
		return err
	case len(head) == 0:
		return errors.New("the file is empty; check that the simulation or the export ran to its end")
	case vcdCommand.Match(head):
		f.Format = "vcd"
		return f.openVCD(in)
	case bytes.IndexByte(head, 0) >= 0:
		return errors.New("this is a binary file of unknown format (WLF, FSDB, WDB and .logicdata need exporting); " + remedyFormats)
	}
	return f.openCSV(in)
}

func (f *File) openVCD(in io.Reader) error {
	reader, err := vcd.NewReader(in)
	if err != nil {
		return err
	}
	f.changes, f.header = reader, reader.Header()
	f.IsCapture = analyserName.MatchString(f.header.Version + " " + f.header.Comment)
	var stated float64
	if match := acquiredAt.FindStringSubmatch(f.header.Comment); match != nil {
		stated, _ = parseRate(match[1]) // only a comment: the timescale gives the times
	}
	f.chooseRate(stated)
	return nil
}

// peek returns the first bytes of in, and a reader that still yields them.
func peek(in io.Reader) ([]byte, io.Reader, error) {
	buffered := bufio.NewReaderSize(in, sniffSize)
	head, err := buffered.Peek(sniffSize)
	if err != nil && err != io.EOF && !errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, nil, err
	}
	return head, buffered, nil
}

// source stops reading when its context ends, and adds a remedy to errors.
type source struct {
	ctx    context.Context
	in     io.Reader
	remedy string
}

func (s source) Read(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := s.in.Read(p)
	if err != nil && err != io.EOF {
		err = withRemedy(err, s.remedy)
	}
	return n, err
}

func withRemedy(err error, remedy string) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%w; %s", err, remedy)
}

// interruptible lets the end of the context break a read that waits on a pipe or a terminal.
func (f *File) interruptible(in io.Reader) io.Reader {
	reader, writer := io.Pipe()
	go func() {
		_, err := io.Copy(writer, in)
		writer.CloseWithError(err)
	}()
	stop := context.AfterFunc(f.ctx, func() { writer.CloseWithError(f.ctx.Err()) })
	f.onClose(func() { stop(); reader.Close() })
	return reader
}

// spool copies a stream to a temporary file, for the formats that cannot be read in order.
func (f *File) spool(in io.Reader) (*os.File, error) {
	const remedy = "give the path of the unpacked file instead"
	temp, err := os.CreateTemp("", "cosim-wave-")
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary copy: %w", withRemedy(err, remedy))
	}
	f.onClose(func() { temp.Close(); os.Remove(temp.Name()) })
	switch _, err := io.CopyN(temp, in, maxSpool); err {
	case io.EOF:
		return temp, nil
	case nil:
		return nil, fmt.Errorf("larger than the limit of %d GiB for a stream; %s", maxSpool>>30, remedy)
	default:
		return nil, fmt.Errorf("cannot make a temporary copy: %w", withRemedy(err, remedy))
	}
}
