// Package shrink reduces a failing script to a few lines that fail in the same way.
package shrink

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/script"
	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/ref"
)

type shrinker struct {
	ctx   context.Context
	chip  *ref.Chip
	fails func([]string) bool
	lines []string
}

// Lines returns the shortest failing script that it finds before ctx ends. The given lines must fail.
// Fails gets candidates that need not be valid scripts.
func Lines(ctx context.Context, chip *ref.Chip, lines []string, fails func(lines []string) bool) []string {
	s := &shrinker{ctx, chip, fails, lines}
	for before := ""; before != strings.Join(s.lines, "\n") && ctx.Err() == nil; {
		before = strings.Join(s.lines, "\n")
		reduce(s.lines, s.try)
		s.dropPairs()
		s.joinLines()
		for i := range s.lines {
			s.simplify(i)
		}
	}
	return s.lines
}

// try adopts the candidate if it fails.
func (s *shrinker) try(candidate []string) bool {
	if s.ctx.Err() != nil || !s.fails(candidate) {
		return false
	}
	s.lines = candidate
	return true
}

// reduce drops ever smaller chunks of items, from the end, as long as accept agrees.
func reduce[T any](items []T, accept func([]T) bool) {
	for size := (len(items) + 1) / 2; size > 0; size /= 2 {
		for end := len(items); end > 0; end -= size {
			if candidate := slices.Concat(items[:max(end-size, 0)], items[end:]); len(candidate) > 0 && accept(candidate) {
				items = candidate
			}
		}
	}
}

// dropPairs removes two lines that only go together, such as `res low` and `res high`.
func (s *shrinker) dropPairs() {
	const longest = 40 // the search is quadratic
	for i := 0; i < len(s.lines) && len(s.lines) <= longest; i++ {
		for j := i + 1; j < len(s.lines); j++ {
			if s.try(slices.Concat(s.lines[:i], s.lines[i+1:j], s.lines[j+1:])) {
				j = i
			}
		}
	}
}

// joinLines folds a line into an earlier one of the same statement.
func (s *shrinker) joinLines() {
	glue := map[string]string{"wait": " + ", "set": " ", "press": " ", "release": " ", "write": " ", "show": " "}
	for j := len(s.lines) - 1; j > 0; j-- {
		keyword, args, _ := strings.Cut(s.lines[j], " ")
		for i := j - 1; i >= max(j-4, 0) && glue[keyword] != "" && args != ""; i-- {
			if strings.HasPrefix(s.lines[i], keyword+" ") &&
				s.try(slices.Concat(s.lines[:i], []string{s.lines[i] + glue[keyword] + args}, s.lines[i+1:j], s.lines[j+1:])) {
				break
			}
		}
	}
}

// simplify makes one line plainer: fewer bits, keys or settings, or the statement's default form.
func (s *shrinker) simplify(i int) {
	words := strings.Fields(s.lines[i])
	keyword := strings.ToLower(words[0])
	replace := func(args string) bool {
		candidate := slices.Clone(s.lines)
		candidate[i] = strings.TrimSpace(keyword + " " + args)
		return candidate[i] != s.lines[i] && s.try(candidate)
	}
	switch keyword {
	case "show", "flip":
		lit, _ := script.Lit(s.chip, s.lines[i])
		reduce(lit, func(bits []int) bool { return replace(units.Ranges("D", bits)) })
	case "press":
		var keys []int
		for _, word := range words[1:] {
			first, last, ok := units.ParseRange("KD", strings.Replace(word, "all", "1-"+strconv.Itoa(ref.KeyCount), 1))
			for key := first; ok && key <= last; key++ {
				keys = append(keys, key)
			}
		}
		slices.Sort(keys)
		reduce(slices.Compact(keys), func(keys []int) bool { return replace(units.Ranges("KD", keys)) })
	case "set":
		reduce(words[1:], func(settings []string) bool { return replace(strings.Join(settings, " ")) })
	case "write", "read", "poll":
		replace("")
	case "release":
		replace("all")
	case "wait":
		if len(words) > 2 && words[2] == "+" {
			_ = replace("1 frame") || replace("2 frames") || replace("1 scan") || replace("2 scans")
		}
	}
}
