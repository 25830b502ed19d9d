package wavefile_test

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/wavefile"
	"github.com/lcdcosim/lcdcosim/internal/wavefile/wavetest"
)

// checkAnyInput wants either an error that names the file, or changes of declared signals in order of time.
func checkAnyInput(t *testing.T, data []byte, rate uint32) {
	path := save(t, data)
	f, err := wavefile.Open(context.Background(), path, wavefile.Options{SampleRate: float64(rate)})
	if err == nil {
		defer f.Close()
	}
	for previous := int64(0); err == nil; {
		change, nextErr := f.Next()
		if err = nextErr; err == nil {
			if change.Time < previous || change.Signal >= f.Header().Signals {
				t.Fatalf("%+v after time %d", change, previous)
			}
			previous = change.Time
		}
	}
	if err != io.EOF && !strings.HasPrefix(err.Error(), path) {
		t.Fatalf("%v does not name the file", err)
	}
}

func FuzzOpen(f *testing.F) {
	capture := wavetest.Capture{Names: []string{"a", "b"}, Rate: 16e6, Samples: 6, Rows: []wavetest.Row{{}, {Sample: 2, Levels: 3}}}
	for _, format := range wavetest.Formats {
		f.Add(format.Encode(capture), uint32(0))
	}
	f.Add(gzipped([]byte(smallDump)), uint32(1000))
	f.Fuzz(checkAnyInput)
}

// FuzzSession gets past the archive's checksums, to the metadata and the samples.
func FuzzSession(f *testing.F) {
	f.Add(metadata, "\x00\x00\x02\x02\x01")
	f.Fuzz(func(t *testing.T, metadata, samples string) {
		checkAnyInput(t, session(metadata, "logic-1-1", samples), 0)
	})
}
