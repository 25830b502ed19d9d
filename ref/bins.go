package ref

import (
	"fmt"
	"slices"
)

// Bins lists the chip's coverage bins, each as "group/name".
func (c *Chip) Bins() []string {
	list := binList{naming: true}
	c.listBins(&coverage{}, &list)
	return list.names
}

// Covered says for each of [Chip.Bins] whether the model has judged it.
func (m *Model) Covered() []bool {
	var list binList
	m.chip.listBins(&m.coverage, &list)
	return list.hits
}

// binList names bins only on request, because every test asks for the hits and only a report for the names.
type binList struct {
	naming bool
	names  []string
	hits   []bool
}

func (l *binList) add(hit bool, name func() string) {
	if l.hits = append(l.hits, hit); l.naming {
		l.names = append(l.names, name())
	}
}

func (c *Chip) listBins(cov *coverage, list *binList) {
	for s, b := range c.situationBins() {
		if b.set {
			list.add(cov.situations>>s&1 != 0, func() string { return b.name })
		}
	}
	for i, field := range c.Fields {
		for code := range field.Codes {
			list.add(cov.codes[i]>>code&1 != 0, func() string { return fmt.Sprintf("control/%s=%d", field.Name, code) })
		}
	}
	for value := range 2 {
		for i, duty := range c.Duties {
			d := &cov.duties[i]
			if value == 0 || c.halfBias.mask != 0 {
				list.add(d.bias[value] == duty.halfSlots(), func() string { return fmt.Sprintf("drive/%v, 1/%d bias", duty, 3-value) })
			}
			for n, cell := range duty.cells {
				list.add(d.shown[value].has(cell), func() string { return fmt.Sprintf("display/D%d=%d at %v", n+1, value, duty) })
			}
			for port := range Pin(slices.Max(append([]int{0}, c.ports...))) {
				list.add(d.ports[value].Has(port), func() string { return fmt.Sprintf("port/P%d=%d at %v", port+1, value, duty) })
			}
		}
		for n := range readBits * bit(c.HasKeys()) {
			list.add(cov.readAs[value]>>n&1 != 0, func() string { return fmt.Sprintf("key/%s=%d", readBitName(n+1), value) })
		}
	}
}

func readBitName(n int) string {
	if n == readBits {
		return "SA"
	}
	return fmt.Sprintf("KD%d", n)
}
