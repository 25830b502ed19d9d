package wavefile

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
)

// Limits on a sigrok session file.
const (
	maxMetadata    = 1 << 20
	maxSampleBytes = 256 << 30
	maxInflation   = 1040 // a little more than deflate can reach
)

// openSession opens a sigrok session file (.sr): a zip archive of settings and raw samples.
func (f *File) openSession(file *os.File) error {
	f.Format = "sr"
	info, err := file.Stat()
	if err != nil {
		return withRemedy(err, remedyPath)
	}
	archive, err := zip.NewReader(file, info.Size())
	if err != nil {
		return withRemedy(err, remedyDamaged)
	}
	members := map[string]*zip.File{}
	for _, member := range archive.File {
		members[member.Name] = member
	}
	switch {
	case members["meta.json"] != nil:
		return errors.New("this is a Saleae Logic 2 session; " + remedyRawExport)
	case members["[Content_Types].xml"] != nil, members["content.xml"] != nil:
		return errors.New("this is a spreadsheet; save it as CSV")
	case members["version"] == nil || members["metadata"] == nil:
		return errors.New("this zip archive is not a sigrok session; unpack it, or " + remedyFormats)
	}
	version, err := readMember(members["version"])
	if err != nil {
		return err
	}
	if version = strings.TrimSpace(version); version != "1" && version != "2" {
		return fmt.Errorf("sigrok session version %.20q is unknown; export it with sigrok-cli -O vcd", version)
	}
	metadata, err := readMember(members["metadata"])
	if err != nil {
		return err
	}
	device, err := f.parseDevice(metadata)
	if err != nil {
		return err
	}
	chunks, err := sampleChunks(members, device.captureFile, info.Size())
	if err != nil {
		return err
	}
	rate := f.chooseRate(device.rate)
	samples := source{f.ctx, &chunkReader{chunks: chunks}, remedyDamaged}
	f.startCapture(device.names, rate != 0, newSampleRows(samples, device.unitSize, device.bits, rate))
	return nil
}

func readMember(member *zip.File) (string, error) {
	if member.UncompressedSize64 > maxMetadata {
		return "", fmt.Errorf("its %s is larger than the limit of %d MiB; %s", member.Name, maxMetadata>>20, remedyDamaged)
	}
	text, err := io.ReadAll(&chunkReader{chunks: []*zip.File{member}})
	if err != nil {
		return "", withRemedy(err, remedyDamaged)
	}
	return string(text), nil
}

// device is what a session's metadata says of its logic samples.
type device struct {
	captureFile string
	rate        float64
	unitSize    int // bytes in a sample
	names       []string
	bits        []int // the place of each named channel in a sample
}

// deviceKeys returns the settings of the first device, and how many devices there are.
func deviceKeys(metadata string) (keys map[string]string, devices int) {
	keys = map[string]string{}
	unescape := strings.NewReplacer(`\s`, " ", `\t`, " ", `\n`, " ", `\\`, `\`)
	wanted := false
	for line := range strings.Lines(metadata) {
		if line = strings.TrimSpace(line); strings.HasPrefix(line, "[") {
			if wanted = strings.HasPrefix(line, "[device"); wanted {
				devices++
			}
		} else if key, value, ok := strings.Cut(line, "="); ok && wanted && devices == 1 {
			keys[strings.TrimSpace(key)] = strings.TrimSpace(unescape.Replace(value))
		}
	}
	return keys, devices
}

func (f *File) parseDevice(metadata string) (device, error) {
	keys, devices := deviceKeys(metadata)
	bad := func(key string) (device, error) {
		return device{}, fmt.Errorf("its metadata has %s=%.40q, which is not valid; save the capture again", key, keys[key])
	}
	d := device{captureFile: keys["capturefile"]}
	if d.captureFile == "" {
		return d, errors.New("the session has no logic channels; " + remedyDigital)
	}
	var err error
	if d.unitSize, err = strconv.Atoi(keys["unitsize"]); err != nil || d.unitSize < 1 || d.unitSize > maxChannels/8 {
		return bad("unitsize")
	}
	if text, stated := keys["samplerate"]; stated {
		if d.rate, stated = parseRate(text); !stated {
			return bad("samplerate")
		}
	}
	for bit := range maxChannels { // a channel that was switched off has no name
		if name, ok := keys["probe"+strconv.Itoa(bit+1)]; ok {
			if bit >= 8*d.unitSize {
				f.notef("channel %q is skipped: the samples have no bit for it", name)
				continue
			}
			d.names, d.bits = append(d.names, name), append(d.bits, bit)
		}
	}
	if len(d.names) == 0 {
		return d, errors.New("the session names no logic channels; " + remedyDigital)
	}
	if analog, _ := strconv.Atoi(keys["total analog"]); analog > 0 {
		f.notef("%d analogue channels are skipped", analog)
	}
	if devices > 1 {
		f.notef("only the first of %d devices is read", devices)
	}
	return d, nil
}

// sampleChunks lists the members that hold samples, in order: NAME, or NAME-1, NAME-2 and so on.
func sampleChunks(members map[string]*zip.File, name string, fileSize int64) ([]*zip.File, error) {
	var chunks []*zip.File
	for member := range members {
		if strings.HasPrefix(member, name+"-") {
			next := name + "-" + strconv.Itoa(len(chunks)+1)
			if members[next] == nil {
				return nil, fmt.Errorf("the samples in %.40q are missing; %s", next, remedyDamaged)
			}
			chunks = append(chunks, members[next])
		}
	}
	if whole := members[name]; whole != nil {
		chunks = []*zip.File{whole}
	}
	if len(chunks) == 0 {
		return nil, errors.New("the session holds no logic samples; capture again")
	}
	var packed, unpacked float64 // sums that a false size cannot overflow
	for _, chunk := range chunks {
		packed += float64(chunk.CompressedSize64)
		unpacked += float64(chunk.UncompressedSize64)
	}
	switch {
	case packed > float64(fileSize) || unpacked > packed*maxInflation:
		return nil, errors.New("it claims more samples than a file of its size can hold; " + remedyDamaged)
	case unpacked > maxSampleBytes:
		return nil, fmt.Errorf("it holds more than the limit of %d GiB of samples; export it with sigrok-cli -O vcd", maxSampleBytes>>30)
	}
	return chunks, nil
}

// chunkReader reads members of an archive one after another.
type chunkReader struct {
	chunks []*zip.File
	open   io.ReadCloser
}

func (r *chunkReader) Read(p []byte) (n int, err error) {
	for n == 0 && len(r.chunks) > 0 {
		if r.open == nil {
			r.open, err = r.chunks[0].Open()
		}
		if err == nil {
			n, err = r.open.Read(p)
		}
		if err == io.EOF && r.open != nil {
			r.open.Close()
			r.chunks, r.open, err = r.chunks[1:], nil, nil
		} else if err != nil {
			// Not wrapped: a short member is damage, and must not pass for a capture cut short.
			return 0, fmt.Errorf("%.40q: %v", r.chunks[0].Name, err)
		}
	}
	if n == 0 {
		return 0, io.EOF
	}
	return n, nil
}
