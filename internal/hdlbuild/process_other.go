//go:build !unix

package hdlbuild

import (
	"os/exec"
	"strconv"
)

// Both verilator and clang++ are drivers, whose children would outlive them.
func killGroupOnCancel(command *exec.Cmd) {
	command.Cancel = func() error {
		if exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(command.Process.Pid)).Run() == nil {
			return nil
		}
		return command.Process.Kill()
	}
}
