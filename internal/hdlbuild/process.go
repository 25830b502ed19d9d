package hdlbuild

import (
	"bytes"
	"context"
	"os/exec"
	"time"
)

// run returns what a tool printed. With a dir, the tool works there and keeps its temporary files there.
func run(ctx context.Context, dir, tool string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, tool, args...)
	command.Dir = dir
	command.Env = append(command.Environ(), "LC_ALL=C") // Perl complains of a locale that is not installed
	if dir != "" {
		command.Env = append(command.Env, "TMPDIR="+dir)
	}
	var output cappedOutput
	command.Stdout, command.Stderr = &output, &output
	command.WaitDelay = 2 * time.Second
	killGroupOnCancel(command)
	err := command.Run()
	if ctx.Err() != nil {
		err = ctx.Err()
	}
	return output.text.String(), err
}

type cappedOutput struct{ text bytes.Buffer }

func (c *cappedOutput) Write(text []byte) (int, error) {
	const limit = 16 << 20
	if c.text.Len() < limit {
		c.text.Write(text)
	}
	return len(text), nil
}
