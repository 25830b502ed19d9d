package ref

import (
	"embed"
	"fmt"
	"os"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/textfile"
)

//go:embed chips/*.toml
var builtIn embed.FS

// Chip is a parsed description. It never changes, so any number of models can share one.
type Chip struct {
	Name        string // as on the command line
	Title       string // as on the datasheet
	Description string // the text it was read from
	Segments    int    // segment pins, shared ones included
	Commons     int    // dedicated common pins

	MinFosc, Fosc, MaxFosc    float64 // hertz
	HasVDET, HasRES, HasINH   bool
	WriteAddress, ReadAddress byte
	BusInterval               Time // shortest set-up, hold and pulse
	ShortFrames               bool // a short transfer leaves out the leading bits
	KeyPass, KeyRequest       int  // in T; zero on a chip without keys

	ControlBits []string // in wire order
	Fields      []Field  // every control bit is in exactly one
	Duties      []*Duty
	Facts       []Fact

	lastCommonFirst                  bool
	halfBias, segmentsOff, powerSave condition
	portField, sleepField, roleField Field
	ports, linesAsSegments           []int
	standby                          []lines
	sharedLines                      []Pin
}

// Fact is a statement that the model rests on and the chip's datasheet does not make.
type Fact struct {
	// Grade names the source: "capture" (a real chip), "sister" (a sister part's datasheet),
	// "drivers" (public firmware) or "assumed" (none).
	Grade string `json:"grade"`
	Text  string `json:"text"`
}

// Chips returns the built-in chips, by name.
func Chips() []*Chip {
	entries, _ := builtIn.ReadDir("chips")
	var chips []*Chip
	for _, entry := range entries {
		text, _ := builtIn.ReadFile("chips/" + entry.Name())
		chip, err := ParseChip(entry.Name(), text)
		if err != nil {
			panic(err) // the files are embedded, and every test loads them
		}
		chips = append(chips, chip)
	}
	return chips
}

// LoadChip returns the built-in chip of that name or title, in any letter case, or else reads a description file.
func LoadChip(nameOrFile string) (*Chip, error) {
	var names []string
	for _, chip := range Chips() {
		if strings.EqualFold(nameOrFile, chip.Name) || strings.EqualFold(nameOrFile, chip.Title) {
			return chip, nil
		}
		names = append(names, chip.Name)
	}
	if _, err := os.Stat(nameOrFile); os.IsNotExist(err) {
		return nil, fmt.Errorf("%q is neither a built-in chip nor a file; use one of %s, or a description file",
			nameOrFile, strings.Join(names, ", "))
	}
	text, err := textfile.Read(nameOrFile)
	if err != nil {
		return nil, err
	}
	return ParseChip(nameOrFile, text)
}

// HasKeys reports whether the chip scans a key matrix, and so has KS, KI and DO.
func (c *Chip) HasKeys() bool { return c.KeyPass != 0 }

// Pins returns the chip's physical output pins.
func (c *Chip) Pins() PinSet {
	pins := Pins(S1, c.Segments).Or(Pins(COM1, c.Commons))
	if c.HasKeys() {
		shared := len(c.sharedLines)
		pins = pins.Or(Pins(KS1+Pin(shared), KeyLines-shared)).With(DO)
	}
	return pins
}

// SharedPin returns the segment pin on which a function such as KS1 or COM4 shows, if it shares one.
func (c *Chip) SharedPin(function Pin) (Pin, bool) {
	if line := int(function) - int(KS1); line >= 0 && line < len(c.sharedLines) {
		return c.sharedLines[line], true
	}
	for _, duty := range c.Duties {
		if extra := int(function) - int(COM1) - c.Commons; extra >= 0 && extra < len(duty.commonPins) {
			return duty.commonPins[extra], true
		}
	}
	return function, false
}

// Duty returns the duty that the control data select.
func (c *Chip) Duty(control Control) *Duty {
	for _, duty := range c.Duties[1:] {
		if duty.when.holds(control) {
			return duty
		}
	}
	return c.Duties[0]
}

// LinesAsSegments says how many key-scan lines, from KS1 up, the control data turn into segment pins.
func (c *Chip) LinesAsSegments(control Control) int {
	if len(c.linesAsSegments) == 0 {
		return 0
	}
	return c.linesAsSegments[c.roleField.Code(control)]
}

// ScannedKeys returns the keys whose lines give a pulse under the control data.
func (c *Chip) ScannedKeys(control Control) Keys { return c.activeLines(control).keys() }

// Dark reports whether the control data hold segments and commons low.
func (c *Chip) Dark(control Control) bool { return c.asleep(control) || c.powerSave.holds(control) }

func (c *Chip) asleep(control Control) bool { return c.sleepField.Code(control) != 0 }

// activeLines are high in standby, and the only ones to pulse in a scan.
func (c *Chip) activeLines(control Control) lines {
	if !c.HasKeys() {
		return 0
	}
	return c.standby[c.sleepField.Code(control)] &^ (1<<c.LinesAsSegments(control) - 1)
}

// lines is a set of key-scan lines. Bit 0 is KS1.
type lines uint8

func (l lines) keys() (keys Keys) {
	for line := range KeyLines {
		keys |= Keys(l>>line&1) * 31 << (line * KeyColumns)
	}
	return keys
}
