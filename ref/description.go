package ref

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/tomlfile"
)

const descriptionVersion = 1

// description mirrors the file; docs/chips.md explains each key.
type description struct {
	Version         int
	Name, Title     string
	Segments        int
	Commons         int
	FoscKHz         []float64 `toml:"fosc_khz"`
	Reset           []string
	LastCommonFirst bool `toml:"last_common_first"`
	Bus             struct {
		WriteAddress int  `toml:"write_address"`
		ReadAddress  int  `toml:"read_address"`
		IntervalNs   int  `toml:"interval_ns"`
		ShortFrames  bool `toml:"short_frames"`
	}
	Control struct {
		HalfBias    string   `toml:"half_bias"`
		SegmentsOff string   `toml:"segments_off"`
		PowerSave   string   `toml:"power_save"`
		PortBits    []string `toml:"port_bits"`
		Ports       []int
	}
	Keys *keysDescription
	Duty []dutyDescription
	Fact []Fact
}

type keysDescription struct {
	Pass, Request int
	Shared        []int
	SelectBits    []string `toml:"select_bits"`
	AsSegments    []int    `toml:"as_segments"`
	SleepBits     []string `toml:"sleep_bits"`
	Standby       []string
}

// chipBuilder turns a description into a Chip. It keeps the first error, so later steps must cope with bad values.
type chipBuilder struct {
	file string
	text []byte
	chip *Chip
	err  error
}

// require records an error at the line that holds needle, unless ok. It reports whether all is well so far.
func (b *chipBuilder) require(ok bool, needle, format string, args ...any) bool {
	if !ok && b.err == nil {
		b.err = fmt.Errorf("%s: %s", tomlfile.Place(b.file, b.text, needle), fmt.Sprintf(format, args...))
	}
	return b.err == nil
}

func (b *chipBuilder) within(key string, value, least, most int) bool {
	return b.require(value >= least && value <= most, key, "%s has %d; give a value from %d to %d", key, value, least, most)
}

var chipName = regexp.MustCompile(`^[\w.+-]{1,64}$`)

// ParseChip reads a chip description. The file name is used in errors.
func ParseChip(file string, text []byte) (*Chip, error) {
	var d description
	if err := tomlfile.Decode(file, text, "`cosim chips NAME` prints a description to start from", &d); err != nil {
		return nil, err
	}
	b := chipBuilder{file: file, text: text, chip: &Chip{
		Name: d.Name, Title: d.Title, Description: string(text), Segments: d.Segments, Commons: d.Commons,
		WriteAddress: byte(d.Bus.WriteAddress), ReadAddress: byte(d.Bus.ReadAddress),
		BusInterval: Time(d.Bus.IntervalNs) * Nanosecond, ShortFrames: d.Bus.ShortFrames,
		Facts: d.Fact, lastCommonFirst: d.LastCommonFirst,
	}}
	for _, step := range []func(*description){b.basics, b.duties, b.control, b.keys} {
		if step(&d); b.err != nil {
			return nil, b.err
		}
	}
	b.singleBitFields()
	return b.chip, nil
}

func (b *chipBuilder) basics(d *description) {
	c := b.chip
	b.require(d.Version <= descriptionVersion, "version", "version %d is newer than this cosim reads; upgrade cosim", d.Version)
	b.require(d.Version > 0, "version", "not a chip description: it needs version = %d; `cosim chips NAME` prints one to start from", descriptionVersion)
	b.require(chipName.MatchString(d.Name), "name", "name is %q; use letters, digits, '_' and '-'", d.Name)
	if c.Title == "" {
		c.Title = c.Name
	}
	b.within("segments", d.Segments, 1, maxSegments)
	b.within("commons", d.Commons, 1, maxCommons)
	b.within("write_address", d.Bus.WriteAddress, 1, 255)
	b.within("interval_ns", d.Bus.IntervalNs, 1, 100_000)
	if b.require(len(d.FoscKHz) == 3 && slices.IsSorted(d.FoscKHz) && d.FoscKHz[0] >= 1 && d.FoscKHz[2] <= 1e4,
		"fosc_khz", "fosc_khz needs minimum, typical and maximum, from 1 to 10000, as in [19, 38, 76]") {
		c.MinFosc, c.Fosc, c.MaxFosc = d.FoscKHz[0]*1e3, d.FoscKHz[1]*1e3, d.FoscKHz[2]*1e3
	}
	for _, name := range d.Reset {
		has := map[string]*bool{"VDET": &c.HasVDET, "RES": &c.HasRES, "INH": &c.HasINH}[strings.ToUpper(strings.TrimPrefix(name, "/"))]
		if b.require(has != nil, "reset", "unknown reset %q; use VDET, /RES or /INH", name) {
			*has = true
		}
	}
	for i, fact := range d.Fact {
		c.Facts[i].Grade = strings.ToLower(fact.Grade)
		b.require(slices.Contains([]string{"capture", "sister", "drivers", "assumed"}, c.Facts[i].Grade), strconv.Quote(fact.Grade),
			"unknown grade %q; use capture, sister, drivers or assumed", fact.Grade)
	}
}

func (b *chipBuilder) control(d *description) {
	c := b.chip
	c.halfBias = b.condition("half_bias", d.Control.HalfBias)
	c.segmentsOff = b.condition("segments_off", d.Control.SegmentsOff)
	c.powerSave = b.condition("power_save", d.Control.PowerSave)
	c.ports = d.Control.Ports
	c.portField = b.field("P", "port_bits", d.Control.PortBits, len(c.ports))
	for _, count := range c.ports {
		b.within("ports", count, 0, c.Segments-len(d.Keys.Shared))
	}
}

func (b *chipBuilder) keys(d *description) {
	c, k := b.chip, d.Keys
	if k == nil {
		return
	}
	b.within("read_address", d.Bus.ReadAddress, 1, 255)
	b.require(c.ReadAddress != c.WriteAddress, "read_address", "read_address equals write_address; make them differ")
	b.within("pass", k.Pass, 16*KeyLines, 100_000)
	b.require(k.Pass%KeyLines == 0, "pass", "pass is %d; give a multiple of %d", k.Pass, KeyLines)
	b.within("request", k.Request, 2*k.Pass+8, 3*k.Pass)
	b.require(len(k.Shared) < KeyLines, "shared", "shared lists %d pins; KS6 must stay a pin of its own", len(k.Shared))
	c.KeyPass, c.KeyRequest, c.linesAsSegments = k.Pass, k.Request, k.AsSegments
	for _, segment := range k.Shared {
		b.within("shared", segment, slices.Max(append([]int{0}, c.ports...))+1, c.Segments)
		pin := Pin(segment - 1)
		taken := slices.Contains(c.sharedLines, pin) ||
			slices.ContainsFunc(c.Duties, func(duty *Duty) bool { return slices.Contains(duty.commonPins, pin) })
		b.require(!taken, "shared", "S%d has two shared functions; give it one", segment)
		c.sharedLines = append(c.sharedLines, pin)
	}
	for _, count := range k.AsSegments {
		b.within("as_segments", count, 0, len(k.Shared))
	}
	c.sleepField = b.field("S", "sleep_bits", k.SleepBits, len(k.Standby))
	c.roleField = b.field("K", "select_bits", k.SelectBits, len(k.AsSegments))
	b.require(len(k.Standby) == 1<<len(k.SleepBits), "standby", "standby needs one entry for each code of sleep_bits")
	b.require(len(k.SelectBits) == 0 || len(k.AsSegments) == 1<<len(k.SelectBits), "as_segments",
		"as_segments needs one entry for each code of select_bits")
	for _, levels := range k.Standby {
		levels = strings.ToUpper(levels)
		b.require(len(levels) == KeyLines && strings.Trim(levels, "HL") == "" && strings.HasSuffix(levels, "H"), "standby",
			"standby has %q; write six of H or L, KS1 first, with KS6 high", levels)
		var high lines
		for line, level := range levels {
			if level == 'H' {
				high |= 1 << line
			}
		}
		c.standby = append(c.standby, high)
	}
}

// condition reads "DR=1". An empty text never holds.
func (b *chipBuilder) condition(key, text string) condition {
	name, value, _ := strings.Cut(strings.ReplaceAll(strings.ToUpper(text), " ", ""), "=")
	bit := slices.Index(b.chip.ControlBits, name)
	if text == "" || !b.require(bit >= 0 && (value == "0" || value == "1"), key,
		"%s is %q; write a control bit of the frames and its value, as in \"DR=1\"", key, text) {
		return condition{}
	}
	return condition{1 << bit, Control(value[0]-'0') << bit}
}

func (b *chipBuilder) field(name, key string, bitNames []string, codes int) Field {
	field := Field{Name: name, Codes: codes}
	for _, bitName := range bitNames {
		bit := slices.Index(b.chip.ControlBits, strings.ToUpper(bitName))
		b.require(bit >= 0, key, "%s names %q, which is in no frame; add it to one", key, bitName)
		field.bits = append(field.bits, bit)
	}
	if len(bitNames) > 0 && b.within(key, len(bitNames), 1, 6) && b.require(codes > 0 && codes <= 1<<len(bitNames), key,
		"%s has %d codes, but its table lists %d; make them fit", key, 1<<len(bitNames), codes) {
		b.chip.Fields = append(b.chip.Fields, field)
	}
	return field
}

// singleBitFields gives each control bit that is in no code a field of its own.
func (b *chipBuilder) singleBitFields() {
	var grouped Control
	for _, field := range b.chip.Fields {
		grouped |= field.mask()
	}
	for bit, name := range b.chip.ControlBits {
		if grouped>>bit&1 == 0 {
			b.chip.Fields = append(b.chip.Fields, Field{Name: name, Codes: 2, bits: []int{bit}})
		}
	}
}
