package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lcdcosim/lcdcosim/ref"
)

type chipSummary struct {
	Name     string     `json:"name"`
	Title    string     `json:"title"`
	Segments int        `json:"segments"`
	Duties   []string   `json:"duties"`
	Keys     bool       `json:"keys"`
	Facts    []ref.Fact `json:"facts"`
}

func newChipsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "chips [NAME|FILE]",
		Short: "List the chips, or print one's description to start from",
		Example: `  cosim chips
  cosim chips pt6530 > my6530.toml`,
		Args: cobra.MaximumNArgs(1),
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON on standard output")
	named := cmd.Flags().String("chip", "", "the same as the argument")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		out, chips := cmd.OutOrStdout(), ref.Chips()
		if *named != "" {
			args = []string{*named}
		}
		if len(args) == 1 {
			chip, err := ref.LoadChip(args[0])
			if err != nil {
				return err
			}
			if chips = []*ref.Chip{chip}; !*asJSON {
				_, err = io.WriteString(out, chip.Description)
				return err
			}
		}
		var listing struct {
			Chips []chipSummary `json:"chips"`
		}
		for _, chip := range chips {
			summary := chipSummary{Name: chip.Name, Title: chip.Title, Segments: chip.Segments, Keys: chip.HasKeys(), Facts: chip.Facts}
			for _, duty := range chip.Duties {
				summary.Duties = append(summary.Duties, fmt.Sprintf("%d bits at %v", duty.Bits, duty))
			}
			listing.Chips = append(listing.Chips, summary)
		}
		if *asJSON {
			return printJSON(out, listing)
		}
		for _, c := range listing.Chips {
			keys := map[bool]string{true: fmt.Sprint(ref.KeyCount, " keys"), false: "no keys"}[c.Keys]
			fmt.Fprintf(out, "%-8s %s: %d segment pins, %s, %s\n", c.Name, c.Title, c.Segments, strings.Join(c.Duties, " or "), keys)
			for _, fact := range c.Facts {
				fmt.Fprintf(out, "  %-10s %s\n", "["+fact.Grade+"]", fact.Text)
			}
		}
		_, err := fmt.Fprint(out, `
All else is from the chip's datasheet. [capture]: seen on a real chip; [sister]: from a sister
part's datasheet; [drivers]: from public firmware; [assumed]: no source.
"cosim chips NAME" prints a description to edit and load with --chip FILE.
`)
		return err
	}
	return cmd
}
