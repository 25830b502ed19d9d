package generate

import "github.com/lcdcosim/lcdcosim/ref"

// keys returns one key or a chord, mostly on the lines that are scanned.
func (g *generator) keys() ref.Keys {
	var keys ref.Keys
	scanned := g.chip.ScannedKeys(g.control).Numbers()
	for range pick(g, []int{1, 1, 1, 2, 3, 8}) {
		key := pick(g, scanned)
		if g.chance(15) {
			key = g.between(1, ref.KeyCount)
		}
		keys |= 1 << (key - 1)
	}
	return keys
}

// collect reads a request if one comes, as a host with DO on an interrupt does.
func (g *generator) collect() {
	g.say("wait request or 2.2 scans")
	if g.chance(30) {
		g.say("wait %s", g.cycles(0, 100))
	}
	g.say("poll")
}

// quiet brings the scanner back to standby.
func (g *generator) quiet() {
	g.say("release all")
	if g.chance(85) {
		g.say("wait request or 1.1 scans")
		g.say("poll")
	}
}

func (g *generator) pressAndWaitForScan() ref.Keys {
	keys := g.keys()
	g.say("press %v", keys)
	g.say("wait scan or 1 slot")
	return keys
}

func (g *generator) interruptHost() {
	g.say("press %v", g.keys())
	for range g.between(1, 3) {
		g.collect()
	}
	g.quiet()
}

func (g *generator) timerHost() {
	period := g.cycles(g.chip.KeyRequest/4, 2*g.chip.KeyRequest)
	for range g.between(2, 5) {
		g.say("after %s %s %v", g.cycles(0, g.chip.KeyRequest/4), pick(g, []string{"press", "press", "release"}), g.keys())
		g.say("wait %s", period)
		g.say("poll")
	}
	g.quiet()
}

// scanEdge returns a time at or between the edges of a scan.
func (g *generator) scanEdge() string {
	switch g.between(1, 6) {
	case 1:
		return g.near(2 * g.chip.KeyPass)
	case 2:
		return g.near(g.chip.KeyRequest)
	case 3:
		return g.cycles(0, g.chip.KeyRequest)
	}
	return g.near(g.between(0, 2*ref.KeyLines) * g.chip.KeyPass / ref.KeyLines)
}

func (g *generator) keyAtEdge() {
	keys := g.pressAndWaitForScan()
	g.say("wait %s", g.scanEdge())
	if g.chance(50) {
		g.say("release %v", keys)
	}
	if g.chance(60) {
		g.say("press %v", g.keys())
	}
	g.collect()
	g.quiet()
}

func (g *generator) bounce() {
	keys := g.keys()
	for range g.between(1, 5) {
		g.say("press %v", keys)
		g.say("wait %s", g.cycles(0, pick(g, []int{1, 6, 100})))
		g.say("release %v", keys)
		g.say("wait %s", g.cycles(0, pick(g, []int{1, 6, 100})))
	}
	if g.chance(70) {
		g.say("press %v", keys)
	}
	g.collect()
	g.quiet()
}

// trafficAtRequest puts a transfer into a scan, across the request time, or after it.
func (g *generator) trafficAtRequest() {
	g.pressAndWaitForScan()
	request := g.chip.KeyRequest
	g.say("wait %s", pick(g, []string{g.scanEdge(), g.near(request - 3), g.cycles(request, request+100)}))
	if g.chance(30) {
		g.say("release all")
	}
	switch g.between(1, 5) {
	case 1:
		g.newControl()
	case 2, 3:
		g.say("raw %s %s", g.foreignAddress(), g.bits())
	default:
		g.say("write")
	}
	g.collect()
	g.quiet()
}

func (g *generator) resetInScan() {
	g.pressAndWaitForScan()
	g.say("wait %s", pick(g, []string{g.scanEdge(), g.cycles(g.chip.KeyRequest, g.chip.KeyRequest+50)}))
	if g.chance(40) {
		g.say("release all")
	}
	if g.chip.HasRES && g.chance(70) {
		g.resetPin()
	} else {
		g.powerCycle()
	}
	g.collect()
	g.quiet()
}

func (g *generator) badRead() {
	g.pressAndWaitForScan()
	g.say("wait %s", g.cycles(0, 2*g.chip.KeyRequest))
	g.say("read %d", pick(g, []int{32, 32, g.between(1, 30), 40}))
	g.collect()
	g.quiet()
}
