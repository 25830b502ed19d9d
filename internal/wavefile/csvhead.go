package wavefile

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	maxPreamble = 200 // lines before the first row
	sampleSize  = 32  // rows looked at to tell what each column holds

	remedyRawExport = "export the channels themselves as CSV (Logic 2: File > Export Data; Logic 1: Options > Export Data)"
	remedyDigital   = "capture the pins as digital channels"
)

var (
	channelsRemark = regexp.MustCompile(`(?i)channels \(\d+/\d+\):(.*)`)
	rateRemark     = regexp.MustCompile(`(?i)sample ?rate:\s*([0-9][0-9.,]*\s*[a-z]*)`)
	decodedLabel   = regexp.MustCompile(`(?i)^(analy[sz]er name|decoded protocol result|packet id|start_time|(parity|framing) error)$`)
	misplacedLabel = regexp.MustCompile(`(?i)^(time|time ?[\[(].*|[a-z]*seconds)$`)
	packedLabel    = regexp.MustCompile(`(?i)^data ?\[\w+\]$`)
)

// tableHead is what precedes a table's rows, and the first of them.
type tableHead struct {
	sigrok    bool
	rate      float64  // from sigrok's comments
	channels  []string // likewise
	labels    []string // the header row, if there is one
	separator byte
	rows      [][][]byte
	firstLine int
}

// readTableHead leaves lines at the first row.
func readTableHead(lines *lineReader) (*tableHead, error) {
	head := &tableHead{}
	for range maxPreamble {
		line, err := lines.next()
		if err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		if line.isRemark() {
			if err := head.readRemark(line); err != nil {
				return nil, err
			}
			continue
		}
		head.separator = findSeparator(line.text)
		cells := splitCells(nil, line.text, head.separator)
		if len(cells) > maxChannels {
			return nil, errorAt(line.number, "more than the limit of %d columns; export only the chip's pins", maxChannels)
		}
		if head.isRow(cells) {
			return head, head.readSample(lines, line)
		}
		if len(cells) > 1 && len(cells) == len(head.labels) && (timeLabel.MatchString(strings.ToLower(head.labels[0])) || isLogicLabel(head.labels[0])) {
			return nil, errorAt(line.number, "%.40q is not a time; remove the row, or export the capture again", cells[0])
		}
		head.labels = cellStrings(cells)
		if slices.ContainsFunc(head.labels, decodedLabel.MatchString) {
			return nil, errorAt(line.number, "this is a protocol analyser's export, not the raw channels; %s", remedyRawExport)
		}
		if slices.ContainsFunc(head.labels, packedLabel.MatchString) {
			return nil, errorAt(line.number, "the channels are packed into one number; export them with one column for each bit")
		}
		if at := slices.IndexFunc(head.labels, misplacedLabel.MatchString); at > 0 {
			return nil, errorAt(line.number, "the column %.40q is not the first; move it there", head.labels[at])
		}
	}
	return nil, errors.New("it has neither VCD declarations nor rows of samples; " + remedyFormats)
}

func (h *tableHead) readRemark(line textLine) error {
	text := strings.ReplaceAll(string(line.text), `"`, "")
	h.sigrok = h.sigrok || strings.Contains(text, "sigrok") || strings.HasPrefix(text, "META ")
	if match := channelsRemark.FindStringSubmatch(text); match != nil {
		// A spreadsheet takes the commas between the names for separators, and saves its own.
		names := strings.NewReplacer(";", ",", "\t", ",", "|", ",").Replace(match[1])
		h.sigrok, h.channels = true, cellStrings(splitCells(nil, []byte(names), ','))
	}
	if match := rateRemark.FindStringSubmatch(text); match != nil {
		rate, ok := parseRate(strings.TrimRight(match[1], ","))
		if !ok {
			return errorAt(line.number, "bad sample rate %.40q; write it as 16 MHz", match[1])
		}
		h.rate = rate
	}
	return nil
}

// isRow tells the first row from a title or a header, whose labels may be numbers too.
func (h *tableHead) isRow(cells [][]byte) bool {
	if len(cells) == 0 || !isTime(cells[0]) {
		return false
	}
	if len(h.labels) == len(cells) {
		return true
	}
	counting := len(cells) > 2
	for i, cell := range cells {
		if i > 0 && !isNumber(cell) {
			return false
		}
		counting = counting && string(cell) == strconv.Itoa(i)
	}
	return !counting && !slices.Equal(cellStrings(cells), h.channels)
}

func (h *tableHead) readSample(lines *lineReader, line textLine) error {
	h.firstLine = line.number
	var sample []textLine
	for err := error(nil); err == nil; line, err = lines.next() {
		if line.isRemark() {
			continue
		}
		line.text = bytes.Clone(line.text)
		sample = append(sample, line)
		cells := splitCells(nil, line.text, h.separator)
		if len(h.rows) == 0 || len(cells) == len(h.rows[0]) && isTime(cells[0]) {
			h.rows = append(h.rows, cells)
		}
		if len(sample) == sampleSize {
			break
		}
	}
	lines.ahead = sample // an error comes up again after these
	if columns := len(h.rows[0]); len(h.labels) != columns {
		if len(h.labels) > 1 {
			return errorAt(h.firstLine, "the row has %d cells and the header %d; export the capture again", columns, len(h.labels))
		}
		h.labels = nil // it was a title
	}
	return nil
}

// anyCell reports whether a cell of the column, in the first rows, passes the test.
func (h *tableHead) anyCell(column int, test func([]byte) bool) bool {
	return slices.ContainsFunc(h.rows, func(row [][]byte) bool { return test(row[column]) })
}

func (h *tableHead) label(column int) string {
	if h.labels == nil {
		return ""
	}
	return h.labels[column]
}

func cellStrings(cells [][]byte) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = strings.ToValidUTF8(strings.ReplaceAll(string(cell), `""`, `"`), "\uFFFD")
	}
	return texts
}
