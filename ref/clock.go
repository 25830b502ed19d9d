package ref

// tick is chip time: it grows by clock.cycle with every oscillator period, however long that takes.
// Under a steady oscillator it equals Time, so that the usual case needs no arithmetic.
type tick int64

const (
	never   = tick(Never)
	longAgo = -never
)

type clock struct {
	cycle   tick
	counted bool
	edgeAt  Time // the latest rising edge, when counted
	edge    tick
	period  Time // between the latest two edges
}

func (c *clock) tickAt(at Time) tick {
	if !c.counted {
		return tick(at)
	}
	since := tick(at - c.edgeAt)
	if c.period != Time(c.cycle) {
		since = tick(min(float64(since)/float64(c.period), 1) * float64(c.cycle))
	}
	// Chip time stands still if the next edge is late.
	return c.edge + min(since, c.cycle-1)
}

// timeOf returns Never for a tick that only a further edge can bring.
func (c *clock) timeOf(t tick) Time {
	switch {
	case !c.counted:
		return Time(t)
	case t >= c.edge+c.cycle:
		return Never
	case t <= c.edge:
		return c.edgeAt
	}
	return c.edgeAt + Time(float64(t-c.edge)/float64(c.cycle)*float64(c.period)+0.5)
}

func (c *clock) rise(at Time) {
	if c.edge > 0 {
		c.period = max(at-c.edgeAt, 1)
	}
	c.edgeAt, c.edge = at, c.edge+c.cycle
}

func (c *clock) span(cycles float64) tick { return tick(cycles * float64(c.cycle)) }

func (c *clock) cycles(span tick) float64 { return float64(span) / float64(c.cycle) }

// thirdEdge is when an input acts under exact timing: after two synchroniser stages.
func (c *clock) thirdEdge(after tick) tick { return (after/c.cycle + 3) * c.cycle }
