package report

import (
	"slices"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/ref"
)

type chipView struct {
	*result.Chip
	tally
	NoteList capped[string]
	Items    []itemView // those with holes first
	Holes    int
}

type itemView struct {
	*result.PlanItem
	Hit   int
	Holes capped[string]
}

func newChipView(chip *result.Chip, tests []result.Test) chipView {
	view := chipView{Chip: chip, NoteList: capAt(maxNotes, chip.Notes)}
	for i := range tests {
		if tests[i].Chip == chip.Name {
			view.tally.add(tests[i].Verdict)
		}
	}
	var complete []itemView
	for i := range chip.Coverage.Items {
		item := &chip.Coverage.Items[i]
		holes := item.Holes()
		view.Holes += len(holes)
		if row := (itemView{item, len(item.Bins) - len(holes), capAt(maxHoles, holes)}); len(holes) > 0 {
			view.Items = append(view.Items, row)
		} else {
			complete = append(complete, row)
		}
	}
	view.Items = append(view.Items, complete...)
	return view
}

// factView is a fact and the chips that rest on it.
type factView struct {
	ref.Fact
	Chips []string
}

// Source spells the grade out.
func (f factView) Source() string {
	switch f.Grade {
	case "capture":
		return "a real chip's capture"
	case "sister":
		return "a sister part's datasheet"
	case "drivers":
		return "public firmware"
	}
	return f.Grade
}

func factViews(chips []result.Chip) (assumed, sourced []factView) {
	for _, chip := range chips {
		for _, fact := range chip.Facts {
			list := &sourced
			if fact.Grade == "assumed" {
				list = &assumed
			}
			if i := slices.IndexFunc(*list, func(f factView) bool { return f.Fact == fact }); i >= 0 {
				(*list)[i].Chips = append((*list)[i].Chips, chip.Name)
			} else {
				*list = append(*list, factView{fact, []string{chip.Name}})
			}
		}
	}
	return assumed, sourced
}
