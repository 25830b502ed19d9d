package wavefile_test

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/wavefile/wavetest"
)

const metadata = "[device 1]\ncapturefile=logic-1\nsamplerate=3 MHz\nunitsize=2\nprobe2=a\nprobe10=b\\sc\n"

// session takes names and contents in turn.
func session(metadata string, more ...string) []byte {
	var members []wavetest.Member
	for more = append(more, "version", "2", "metadata", metadata); len(more) > 0; more = more[2:] {
		members = append(members, wavetest.Member{Name: more[0], Data: []byte(more[1])})
	}
	return wavetest.Zip(members...)
}

func TestSessionSamples(t *testing.T) {
	// Unnamed bits change, a sample straddles two chunks, and half a sample ends the last.
	data := session(metadata, "logic-1-2", "\x00\x02\x02\x00", "logic-1-1", "\x00\x00\x01\x00\x02")
	for _, data := range [][]byte{data, gzipped(data)} {
		c := mustRead(t, save(t, data), 0)
		if want := "0:a=0 0:b c=0 666667:a=1 1000000:b c=1 end 1333333"; c.String() != want || !c.Truncated() || c.SamplePeriod != 333333 {
			t.Errorf("got %s, truncated %v, period %d; want %s", c, c.Truncated(), c.SamplePeriod, want)
		}
	}
}

func TestBadSessions(t *testing.T) {
	for want, data := range map[string][]byte{
		`"logic-1-2" are missing`: session(metadata, "logic-1-1", "ab", "logic-1-3", "ab"),
		"holds no logic samples":  session(metadata),
		"has no logic channels":   session("[device 1]\nanalog1=A0\n"),
		`unitsize="99999999"`:     session(metadata + "unitsize=99999999"),
		`samplerate="fast"`:       session(metadata + "samplerate=fast"),
		"larger than the limit":   session(strings.Repeat("\n", 2<<20)),
		"Saleae Logic 2 session":  wavetest.Zip(wavetest.Member{Name: "meta.json"}),
		"not a sigrok session":    wavetest.Zip(wavetest.Member{Name: "digital.csv"}),
		"claims more samples":     claiming(t, 1<<50),
		"the file is damaged":     claiming(t, 100),
	} {
		wantError(t, save(t, data), want)
	}
}

func TestSessionMemberPastTheEnd(t *testing.T) {
	data := session(metadata)
	const offsetField = 42 // in an entry of the archive's directory
	data[bytes.LastIndex(data, []byte("PK\x01\x02"))+offsetField+2] = 1
	wantError(t, save(t, data), `"metadata": EOF; the file is damaged`)
}

// claiming returns a session with two bytes of samples that claims to have size.
func claiming(t *testing.T, size uint64) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, data := range map[string]string{"version": "2", "metadata": metadata, "logic-1": "ab"} {
		header := &zip.FileHeader{Name: name, CompressedSize64: uint64(len(data)), UncompressedSize64: uint64(len(data))}
		if name == "logic-1" {
			header.UncompressedSize64 = size
		}
		w, err := archive.CreateRaw(header)
		if err != nil {
			t.Fatal(err)
		}
		w.Write([]byte(data))
	}
	archive.Close()
	return out.Bytes()
}
