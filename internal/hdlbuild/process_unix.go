//go:build unix

package hdlbuild

import (
	"os/exec"
	"syscall"
)

// Both verilator and clang++ are drivers, whose children would outlive them.
func killGroupOnCancel(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
}
