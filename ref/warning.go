package ref

// Warning names something that a host did and the datasheet leaves undefined.
// What it touches is unknown, and so not judged, until it is defined again.
type Warning struct{ Name, Text string }

var (
	warnFrameLength   = Warning{"frame-length", "a frame of the wrong length: display and control data are unknown until written again"}
	warnJoinedFrames  = Warning{"joined-frames", "several frames in one CE pulse: each needs its own; data are unknown until written again"}
	warnShortFrame    = Warning{"short-frame", "a short transfer: the leading display bits that it leaves out are unknown"}
	warnUnusedDD      = Warning{"unused-dd", "a frame with unused direction data: display and control data are unknown until written again"}
	warnUnusedP       = Warning{"unused-p-code", "an unused P code: the pins that can be ports are unknown"}
	warnDutyChange    = Warning{"duty-change", "the duty changed: the other frames' data are unknown until written again"}
	warnDutyUnknown   = Warning{"duty-unknown", "a frame came before the duty was set: its data are unknown"}
	warnFixedZero     = Warning{"fixed-zero", "a 1 where the frame has a fixed 0: ignored"}
	warnUnknownDI     = Warning{"unknown-di", "DI was X or Z at a rising CL edge: that bit is unknown"}
	warnPowerDip      = Warning{"transfer-at-power-up", "a transfer began before the supply was up: data are unknown until written again"}
	warnStrayRead     = Warning{"read-without-request", "a read with no request pending: the key data are invalid; look at DO first"}
	warnShortRead     = Warning{"short-read", "a read was cut short: the request may or may not be cleared"}
	warnFastRead      = Warning{"fast-read", "a read's bits are shorter than DO's delay, so a real chip would be misread, and key data that come a bit late pass: slow CL down"}
	warnRace          = Warning{"simultaneous-edges", "CE and CL changed at the same instant, so their order is a guess, and a read's data are unknown"}
	warnScanDisturbed = Warning{"mode-change-in-scan", "S or K bits changed during a key scan: its outcome is unknown, and they may take effect only at its end"}
	warnReversed      = Warning{"address-reversed", "the chip's address was sent highest bit first, and so ignored: send the lowest bit first"}
	warnShortAddress  = Warning{"short-address", "fewer than 8 address bits since CE fell: the rest are left over from the previous address"}
)
