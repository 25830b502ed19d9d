package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/result"
)

// MergeOption changes a setting that the shards were run with.
type MergeOption func(*result.Report)

// WithMinCoverage gates the merged coverage of each chip at percent. Zero lifts the gate.
func WithMinCoverage(percent float64) MergeOption {
	return func(r *result.Report) { r.MinCoverage = percent }
}

// Merge joins all the shards of one run into the report that the run would have given unsplit, but for
// Seconds, which is the slowest shard's. Unless out is empty, it writes the reports and the failures' files there.
func Merge(dirs []string, out string, options ...MergeOption) (*result.Report, error) {
	shards, err := readShards(dirs)
	if err != nil {
		return nil, err
	}
	merged := join(shards)
	for _, option := range options {
		option(merged)
	}
	merged.Conclude()
	trimEvidence(merged)
	if out == "" {
		return merged, nil
	}
	copies, err := gatherAttachments(merged, shards, out)
	if err != nil {
		return nil, err
	}
	if err := publish(out, append(copies, reportFiles(merged)...)); err != nil {
		return nil, err
	}
	return merged, nil
}

func join(shards []shard) *result.Report {
	merged := &result.Report{Command: shards[0].Command, Chips: shards[0].Chips}
	var errs []string
	for i, s := range shards {
		merged.Seconds = max(merged.Seconds, s.Seconds)
		merged.MinCoverage = max(merged.MinCoverage, s.MinCoverage)
		merged.Tests = append(merged.Tests, s.Tests...)
		merged.Waivers = addWaivers(merged.Waivers, s.Waivers)
		if err := s.ownError(); err != "" {
			errs = union(errs, err)
		}
		for c := 0; i > 0 && c < len(s.Chips); c++ {
			addChip(&merged.Chips[c], &s.Chips[c])
		}
	}
	for i := range merged.Chips {
		merged.Chips[i].Coverage.Sum()
	}
	merged.Error = strings.Join(errs, "\n")
	slices.SortFunc(merged.Tests, func(a, b result.Test) int { return cmp.Compare(a.Index, b.Index) })
	return merged
}

// addChip needs two chips with the same plan.
func addChip(sum, part *result.Chip) {
	sum.Choices.Merge(part.Choices)
	sum.Notes = union(sum.Notes, part.Notes...)
	sum.Unjudged = union(sum.Unjudged, part.Unjudged...)
	for i, item := range part.Coverage.Items {
		for b, bin := range item.Bins {
			sum.Coverage.Items[i].Bins[b].Hits += bin.Hits
		}
	}
}

func addWaivers(sum, part []result.Waiver) []result.Waiver {
	for i, waiver := range part {
		if i < len(sum) && sum[i].Check == waiver.Check {
			sum[i].Hits += waiver.Hits
		} else {
			sum = append(sum, waiver)
		}
	}
	return sum
}

func union(texts []string, more ...string) []string {
	for _, text := range more {
		if !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return texts
}

// trimEvidence drops what a failure has only because it led a cause, or came early, within its shard.
func trimEvidence(r *result.Report) {
	for n, follower := range r.Followers() {
		test := &r.Tests[follower]
		test.Shrunk, test.Mismatch.Plot = nil, nil
		if n >= result.MaxSavedFailures {
			test.Waveform, test.Script = "", ""
		}
	}
}
