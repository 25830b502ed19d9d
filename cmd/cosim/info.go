package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/internal/wavefile"
)

type waveInfo struct {
	File         string       `json:"file"`
	Format       string       `json:"format"`
	Tool         string       `json:"tool,omitempty"`
	Timescale    *string      `json:"timescale"`
	SamplePeriod int64        `json:"sample_period_ps,omitempty"`
	Vars         int          `json:"vars"`
	LastTime     int64        `json:"last_time"`
	Duration     string       `json:"duration,omitempty"`
	Changes      int64        `json:"changes"`
	Truncated    bool         `json:"truncated"`
	Notes        []string     `json:"notes"`
	Signals      []waveSignal `json:"signals"`
}

type waveSignal struct {
	Path    string `json:"path"`
	Range   string `json:"range,omitempty"`
	Kind    string `json:"kind"`
	Width   int    `json:"width"`
	Changes int64  `json:"changes"`
}

func newInfoCommand() *cobra.Command {
	var asJSON bool
	var sampleRate string
	cmd := &cobra.Command{
		Use:   "info FILE",
		Short: "Give the figures and signals of a dump or capture",
		Long: `Read a dump or capture to its end and give its figures and signals.
FILE is VCD, gzipped VCD, FST, Saleae or sigrok CSV, or sigrok .sr; - is standard input.`,
		Args: wantWaveFiles(1, "one dump or capture"),
		RunE: func(cmd *cobra.Command, args []string) error {
			file, err := wavefile.OpenAtRate(cmd.Context(), args[0], sampleRate)
			if err != nil {
				return err
			}
			defer file.Close()
			info, err := readWaveInfo(file)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), info)
			}
			return info.print(cmd.OutOrStdout())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	cmd.Flags().StringVar(&sampleRate, "sample-rate", "", sampleRateUsage)
	return cmd
}

const sampleRateUsage = "`rate` of a capture that states none, as in 10MHz"

func wantWaveFiles(count int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != count {
			return fmt.Errorf("%s takes %s, not %d; see `%s --help`", cmd.Name(), what, len(args), cmd.CommandPath())
		}
		return nil
	}
}

func readWaveInfo(file *wavefile.File) (*waveInfo, error) {
	header := file.Header()
	counts := make([]int64, header.Signals)
	for {
		change, err := file.Next()
		if err != nil {
			if err == io.EOF {
				break
			}
			return nil, err
		}
		if change.Signal >= 0 {
			counts[change.Signal]++
		}
	}
	info := &waveInfo{
		File: file.Name, Format: file.Format, Tool: header.Version, SamplePeriod: file.SamplePeriod,
		Vars: len(header.Vars), LastTime: file.Time(), Truncated: file.Truncated(),
		Notes: append([]string{}, file.Notes...), Signals: make([]waveSignal, 0, len(header.Vars)),
	}
	if timescale := header.Timescale.String(); timescale != "" {
		info.Timescale = &timescale
	}
	if tick, err := file.Tick(); err == nil {
		info.Duration = wavefile.FormatTicks(info.LastTime, tick)
	}
	if info.Truncated {
		info.Notes = append(info.Notes, "the file is truncated: it stops within a record, and the figures are up to the cut")
	}
	for _, count := range counts {
		info.Changes += count
	}
	for _, v := range header.Vars {
		info.Signals = append(info.Signals, waveSignal{v.Path(), v.Range(), v.Kind, v.Width, counts[v.Signal]})
	}
	return info, nil
}

func (info *waveInfo) print(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "file\t%s\nformat\t%s\n", info.File, info.Format)
	if info.Tool != "" {
		fmt.Fprintf(table, "tool\t%s\n", info.Tool)
	}
	timescale, duration := "none", ""
	if info.Timescale != nil {
		timescale = *info.Timescale
	}
	fmt.Fprintf(table, "timescale\t%s\n", timescale)
	if info.SamplePeriod != 0 {
		fmt.Fprintf(table, "sample period\t%s\n", units.FormatTime(info.SamplePeriod))
	}
	if info.Duration != "" {
		duration = " (" + info.Duration + ")"
	}
	fmt.Fprintf(table, "last time\t%d%s\nvars\t%d\nchanges\t%d\n", info.LastTime, duration, info.Vars, info.Changes)
	for _, note := range info.Notes {
		fmt.Fprintf(table, "note\t%s\n", note)
	}
	fmt.Fprint(table, "\nchanges\twidth\tkind\tsignal\n")
	for _, s := range info.Signals {
		fmt.Fprintf(table, "%d\t%d\t%s\t%s%s\n", s.Changes, s.Width, s.Kind, s.Path, s.Range)
	}
	return table.Flush()
}
