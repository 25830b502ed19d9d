package dumpcheck

import (
	"cmp"

	"github.com/lcdcosim/lcdcosim/ref"
)

// foscEstimator times a held key's next request, which comes one scan after each read.
// A fresh press or a rescan only comes later, so the shortest times are the ones to trust.
type foscEstimator struct {
	chip *ref.Chip

	readEnd, ceFell ref.Time
	low, everLow    bool
	reads           int
	soonestLate     ref.Time // of the requests that came later than the slowest oscillator explains

	shortest, sum ref.Time
	count         int
}

// sameScan is how far two times may differ and still be averaged.
const sameScan = 1.03

func (e *foscEstimator) transfer(t *ref.Transfer) {
	if e.ceFell = t.End; t.Kind == ref.Read {
		e.readEnd = t.End
		e.reads++
	}
}

func (e *foscEstimator) observe(at ref.Time, inputs ref.Inputs, do ref.Level) {
	fell := do == ref.Low && !e.low
	e.everLow = e.everLow || fell
	if e.low = do == ref.Low; !fell || inputs&ref.CE != 0 || e.readEnd == 0 {
		return
	}
	span := at - e.readEnd
	e.readEnd = 0
	// A request that shows just as CE falls was raised at some unknown time before.
	hidden := at-e.ceFell < 10*ref.Microsecond
	switch hertz := e.hertz(span); {
	case hidden || hertz > e.chip.MaxFosc*sameScan:
		return
	case hertz < e.chip.MinFosc/sameScan:
		e.soonestLate = min(cmp.Or(e.soonestLate, span), span)
		return
	}
	if e.count == 0 || float64(span)*sameScan < float64(e.shortest) {
		e.shortest, e.sum, e.count = span, 0, 0
	}
	if float64(span) < float64(e.shortest)*sameScan {
		e.sum, e.count = e.sum+span, e.count+1
	}
}

func (e *foscEstimator) hertz(scan ref.Time) float64 {
	return float64(e.chip.KeyRequest) * float64(ref.Second) / float64(max(scan, 1))
}

// estimate returns fosc in hertz, or 0 if no key was held through a read.
func (e *foscEstimator) estimate() float64 {
	if e.count == 0 {
		return 0
	}
	return float64(int(e.hertz(e.sum / ref.Time(e.count))))
}
