package ref

// Options set a model up. The zero value is an emulator at the chip's typical fosc.
type Options struct {
	// Period is T. Rising oscillator edges are at its multiples, unless Counted is set.
	Period Time
	// Allowances are the choices left to the device. Nil leaves none: every input then acts on the
	// third rising oscillator edge after it, except that DO follows CE and CL, and all pins follow
	// the loss of power, at once.
	Allowances *Allowances

	// OwnPins holds the shared functions, such as KS1 or COM4, that the device has on pins of their own.
	OwnPins PinSet
	// Unseen holds the outputs that Observe is not told about, and UnseenKI says the same of KI.
	Unseen   PinSet
	UnseenKI bool

	// Counted says that time in T comes from [Model.OscillatorEdge].
	Counted bool
	// Drifting says that Period is close but not exact, so that each frame edge is timed from the last.
	Drifting bool
	// FastestPeriod, if set, says that T is not known, and may be as short as this.
	FastestPeriod Time
	// DOWithinCycle caps DO's delay at one T, for a simulation whose oscillator is far faster than a chip's.
	DOWithinCycle bool
	// SlowMatrix says that KI may answer a change of KS a little late.
	SlowMatrix bool

	// OnTransfer is called at each fall of CE, after any OnWarning for that transfer.
	OnTransfer func(*Transfer)
	// OnWarning is called when the host does something that the datasheet leaves undefined.
	OnWarning func(Time, Warning)
}

// Allowances say what a correct device may choose. Plain numbers are in T.
// Skew comes on top of every other bound in T.
type Allowances struct {
	AnyPhase       bool    // the frame may start anywhere; otherwise with COM1, within GlassControl
	NewData        Span    // each pin shows old or new data this long after CE falls
	GlassControl   Span    // segments, commons and ports are not judged this long after a change of control data or reset
	KeysControl    float64 // likewise KS and DO
	Skew           float64 // pins that move together may be less than this far apart
	ScanStart      float64 // a scan starts at most this long after its cause
	RequestTime    float64 // the request comes at most this early or late
	SampleZone     float64 // KI is sampled in this last share of its slot; 1 is anywhere
	EarlyRelease   bool    // a key released after the second pass may still raise a request
	EitherSA       bool    // SA is either value if the mode changed between press and read; otherwise the mode at the scan's start
	DODelay        Time    // DO settles this long after a CL or CE edge
	HalfLevelVLCD1 bool    // VLCD1 may stand for the half level
	HalfLevelVLCD2 bool    // VLCD2 may stand for the half level
}

// Span is a time of so many half-slots and so many T.
type Span struct{ HalfSlots, Cycles float64 }

// DatasheetAllowances leave room for synchronisers and pipelines, and rule out only what the datasheets do.
func DatasheetAllowances() *Allowances {
	return &Allowances{
		AnyPhase: true, NewData: Span{1, 4}, GlassControl: Span{1, 4}, KeysControl: 4, Skew: 0.5,
		ScanStart: 4, RequestTime: 2, SampleZone: 1, EarlyRelease: true, EitherSA: true,
		DODelay: 1500 * Nanosecond, HalfLevelVLCD1: true, HalfLevelVLCD2: true,
	}
}

// exactAllowances keep only what no timing can pin down: the place of an edge within its cycle, and tied levels.
var exactAllowances = Allowances{Skew: 0.5, HalfLevelVLCD1: true, HalfLevelVLCD2: true}
