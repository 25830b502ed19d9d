package wavefile

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
)

// tableRows reads a capture exported as CSV: perhaps a time column, then a column a channel.
type tableRows struct {
	lines     *lineReader
	separator byte
	width     int   // cells in a row
	columns   []int // of the logic channels
	names     []string
	clock     *rowClock

	cells    [][]byte
	previous []byte // the last row, kept only without a time column, where most rows repeat
}

func (f *File) openCSV(in io.Reader) error {
	lines := newLineReader(in)
	head, err := readTableHead(lines)
	if err != nil {
		return err
	}
	head.sigrok = head.sigrok || slices.ContainsFunc(head.labels, isLogicLabel)
	table := &tableRows{lines: lines, separator: head.separator, width: len(head.rows[0])}
	if table.clock, err = f.newRowClock(head); err != nil {
		return err
	}
	if err := f.findChannels(head, table); err != nil {
		return err
	}
	switch label := strings.ToLower(strings.ReplaceAll(head.label(0), " ", "")); {
	case head.sigrok:
		f.Format = "sigrok-csv"
	case label == "time[s]" || label == "sample":
		f.Format = "saleae-csv"
	default:
		f.Format = "csv"
	}
	f.startCapture(table.names, table.clock.timed(), table)
	return nil
}

// isLogicLabel reports whether label is the unit that sigrok writes in place of a channel's name.
func isLogicLabel(label string) bool { return strings.EqualFold(label, "logic") }

func (f *File) findChannels(head *tableHead, table *tableRows) error {
	first, end := 0, table.width
	if table.clock.hasColumn() {
		first = 1
	}
	if head.sigrok && (end-first == len(head.channels)+1 && head.channels != nil || head.channels == nil && head.label(end-1) == "Trigger") {
		end--
	}
	if head.channels != nil && end-first != len(head.channels) {
		return errorAt(head.firstLine, "the row has %d channels and the comment above names %d; export the capture again", end-first, len(head.channels))
	}
	labelsAreUnits := slices.ContainsFunc(head.labels, isLogicLabel)
	for column := first; column < end; column++ {
		name := head.label(column)
		if head.channels != nil && (name == "" || labelsAreUnits) {
			name = head.channels[column-first]
		} else if name == "" || labelsAreUnits {
			name = fmt.Sprint("D", column-first)
		}
		cell := head.rows[0][column]
		switch {
		case !isNumber(cell):
			return errorAt(head.firstLine, "column %.40q holds %.40q, not a level; remove it, or %s", name, cell, remedyRawExport)
		case labelsAreUnits && !isLogicLabel(head.label(column)), head.anyCell(column, isAnalogue):
			f.notef("column %q is skipped as analogue", name)
		default:
			table.columns, table.names = append(table.columns, column), append(table.names, name)
		}
	}
	if len(table.columns) == 0 {
		return errorAt(head.firstLine, "no column holds logic levels; %s, and export those", remedyDigital)
	}
	return nil
}

// parseLevel returns '0' or '1', or 0 if the cell is neither.
func parseLevel(cell []byte) byte {
	if len(cell) == 1 && cell[0]|1 == '1' {
		return cell[0]
	}
	if number, ok := parseWhole(cell); ok && number|1 == 1 {
		return '0' + byte(number)
	}
	return 0
}

// isAnalogue leaves out a lone digit, which is more likely a fault in a logic column.
func isAnalogue(cell []byte) bool { return len(cell) > 1 && parseLevel(cell) == 0 && isNumber(cell) }

func (t *tableRows) readRow(levels []byte) (int64, error) {
	for {
		line, err := t.lines.next()
		if err != nil {
			return t.clock.end(), err
		}
		if bytes.Equal(line.text, t.previous) {
			t.clock.samples++
			continue
		}
		if line.isRemark() {
			continue
		}
		time, err := t.parseRow(line.text, levels)
		switch {
		case err == nil:
			return time, nil
		case line.open && len(t.cells) < t.width:
			return t.clock.end(), io.ErrUnexpectedEOF
		}
		return 0, errorAt(line.number, "%v", err)
	}
}

func (t *tableRows) parseRow(text, levels []byte) (int64, error) {
	t.cells = splitCells(t.cells[:0], text, t.separator)
	if len(t.cells) != t.width {
		return 0, fmt.Errorf("the row has %d cells, not %d; remove it, or export the capture again", len(t.cells), t.width)
	}
	for channel, column := range t.columns {
		if levels[channel] = parseLevel(t.cells[column]); levels[channel] == 0 {
			return 0, fmt.Errorf("column %.40q holds %.40q, not 0 or 1; export only the digital channels", t.names[channel], t.cells[column])
		}
	}
	if !t.clock.hasColumn() {
		t.previous = append(t.previous[:0], text...)
	}
	return t.clock.advance(t.cells[0])
}
