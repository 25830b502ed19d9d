package ref

import (
	"fmt"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/units"
)

// TransferKind says whom a transfer addressed.
type TransferKind string

// The kinds of transfer.
const (
	Write TransferKind = "write"
	Read  TransferKind = "read"
	Other TransferKind = "other"
)

// Transfer is one pulse of CE, with the address before it.
type Transfer struct {
	Start, End Time // End is zero while CE is still high
	Kind       TransferKind
	Address    byte
	Clocks     int  // rising CL edges while CE was high
	IdleHigh   bool // CL was high when CE rose
	Line       int  // as given to [Model.SetLine]

	// A read's data, as seen on DO.
	Keys Keys
	SA   bool

	chip    *Chip
	frame   *frame // of a write that was understood
	skipped int    // leading bits that a short frame left out
	ones    [maxFrameBits / 64]uint64
}

// Frame returns which frame a write was, from 0, and how many its duty has. Both are 0 if it was not understood.
func (t *Transfer) Frame() (index, of int) {
	for _, duty := range t.chip.Duties {
		for i := range duty.frames {
			if t.frame == &duty.frames[i] {
				return i, len(duty.frames)
			}
		}
	}
	return 0, 0
}

func (t *Transfer) one(place int) bool {
	i := place - t.skipped
	return i >= 0 && t.ones[i/64]>>(i%64)&1 != 0
}

// String decodes the transfer, as in "write 42H DD=01: D80 set".
func (t *Transfer) String() string {
	head := fmt.Sprintf("%s %02XH", t.Kind, t.Address)
	switch {
	case t.End == 0:
		return fmt.Sprintf("%s: under way, %s so far", head, units.Count(t.Clocks, "clock"))
	case t.Kind == Read:
		return fmt.Sprintf("%s: keys %v, SA=%d (%s)", head, t.Keys, bit(t.SA), units.Count(t.Clocks, "clock"))
	case t.frame == nil:
		return fmt.Sprintf("%s: %s", head, units.Count(t.Clocks, "clock"))
	}
	var direction strings.Builder
	var set []int
	var control, carried Control
	for i, p := range t.frame.places {
		switch {
		case p.kind == placeDirection:
			fmt.Fprint(&direction, p.index)
		case p.kind == placeDisplay && t.one(i):
			set = append(set, p.index+1)
		case p.kind == placeControl && i >= t.skipped:
			control |= Control(bit(t.one(i))) << p.index
			carried |= 1 << p.index
		}
	}
	if direction.Len() > 0 {
		head += " DD=" + direction.String()
	}
	data := "no display bit set"
	if len(set) > 0 {
		data = units.Ranges("D", set) + " set"
	}
	if carried != 0 {
		data = t.chip.formatControl(control, carried) + "; " + data
	}
	return head + ": " + data
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}
