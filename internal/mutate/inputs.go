package mutate

import (
	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/hdlbuild"
	"github.com/lcdcosim/lcdcosim/internal/regress"
)

// inputs are a design's files and options, as hdlbuild.Flatten gives them.
type inputs struct {
	files, dirs, defines, parameters []string
}

func readInputs(s *config.Settings) (inputs, error) {
	design, err := regress.Design(s, "")
	if err == nil {
		design, err = hdlbuild.Flatten(design)
	}
	return inputs{design.Sources, design.IncludeDirs, design.Defines, design.Parameters}, err
}
