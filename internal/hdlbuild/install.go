package hdlbuild

import (
	"runtime"
	"strings"
)

// toolError is a tool that is missing or unusable.
type toolError struct{ problem, remedy string }

func (e *toolError) Error() string { return e.problem + "; " + e.remedy }

const (
	buildVerilator = "install a current one as https://verilator.org/guide/latest/install.html describes"
	installSDK     = "unpack a release from https://github.com/WebAssembly/wasi-sdk/releases and set WASI_SDK_PATH to its folder"
)

func installVerilator() string {
	switch runtime.GOOS {
	case "darwin":
		return "run `brew install verilator`"
	case "windows":
		return "run cosim under WSL, with `sudo apt-get install verilator` there"
	}
	return "on Debian or Ubuntu run `sudo apt-get install verilator`; elsewhere " + buildVerilator
}

func installClang() string {
	if runtime.GOOS != "linux" {
		return installSDK
	}
	// libc++abi has no package without a version in its name, hence the pattern.
	return "on Debian or Ubuntu run `sudo apt-get install clang lld wasi-libc libc++-dev-wasm32 libclang-rt-dev-wasm32 " +
		"libc++abi-$(apt-cache depends clang | grep -om1 '[0-9][0-9]*')-dev-wasm32`; elsewhere " + installSDK
}

// excerpt returns the start of a tool's output, or err's text if it printed nothing.
func excerpt(output string, err error) string {
	const maxLines, maxBytes = 20, 4000
	output = strings.TrimSpace(output)
	if output == "" && err != nil {
		return err.Error()
	}
	lines := strings.SplitN(strings.ToValidUTF8(output[:min(len(output), maxBytes)], ""), "\n", maxLines+1)
	if len(lines) > maxLines {
		lines[maxLines] = "..."
	}
	return strings.Join(lines, "\n")
}
