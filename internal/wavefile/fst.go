package wavefile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// isFST recognises the header block, which has type 0 and length 329, and the gzip wrapper.
func isFST(head []byte) bool {
	return bytes.HasPrefix(head, []byte("\x00\x00\x00\x00\x00\x00\x00\x01\x49")) ||
		len(head) > 18 && head[0] == 0xFE && head[17] == 0x1F && head[18] == 0x8B
}

func (f *File) openFST(path string) error {
	f.Format = "fst"
	tool, err := exec.LookPath("fst2vcd")
	if err != nil {
		return errors.New("this is an FST dump, and fst2vcd is not on PATH to convert it; install GTKWave (apt install gtkwave), or dump as VCD")
	}
	ctx, cancel := context.WithCancel(f.ctx)
	f.onClose(cancel)
	command := exec.CommandContext(ctx, tool, "--fstname="+path)
	converter := &converter{wait: sync.OnceValue(command.Wait)}
	command.Stderr, command.WaitDelay = &converter.complaint, time.Second
	if converter.out, err = command.StdoutPipe(); err == nil {
		err = command.Start()
	}
	if err != nil {
		return fmt.Errorf("this is an FST dump, and fst2vcd does not start: %w; reinstall GTKWave, or dump as VCD", err)
	}
	f.onClose(func() { cancel(); converter.wait() })
	return f.openVCD(converter)
}

// converter reads a process's output, which ends with an error if the process fails.
type converter struct {
	out       io.Reader
	wait      func() error
	complaint firstBytes
}

func (c *converter) Read(p []byte) (int, error) {
	n, err := c.out.Read(p)
	if err == io.EOF {
		if failure := c.wait(); failure != nil {
			err = fmt.Errorf("fst2vcd could not convert this FST dump (%v: %q); let the simulation close it, or dump as VCD",
				failure, strings.TrimSpace(string(c.complaint)))
		}
	}
	return n, err
}

// firstBytes keeps the start of what is written to it.
type firstBytes []byte

func (b *firstBytes) Write(p []byte) (int, error) {
	*b = append(*b, p[:min(len(p), 400-len(*b))]...)
	return len(p), nil
}
