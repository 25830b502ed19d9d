package hdlbuild

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/lcdcosim/lcdcosim/internal/guest"
)

func utf16(t *testing.T, text string) string {
	encoded, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestUntidySources(t *testing.T) {
	t.Parallel()
	dir := writeFiles(t,
		"the top.sv", "\ufeff`include \"beside.vh\"\r\n`include \"far.vh\"\r\n`include `NAMED\r\n`default_nettype none\r\n"+
			"module My_PT6523_top #(parameter P = 1, Q = 1) (input wire clk, output wire [31:0] sum, output wire [1:0] narrow, output reg mixed);\r\n"+
			"  wire [31:0] a, b; part part(a); searched searched(b); wire unused;\r\n"+
			"  assign #5 sum = a + b + `BESIDE + `FAR + `MACRO + `GIVEN + `LISTED + P + Q + sizes::SIZE;\r\n"+
			"  assign narrow = 8'hff;\r\n"+
			"  always @(posedge clk) begin mixed = 0; mixed <= #1 1; if (sum == 0) $finish; end\r\nendmodule\r\n",
		"beside.vh", utf16(t, "`define BESIDE 1\r\n`define NAMED \"macro.vh\"\r\n"),
		"macro.vh", "`define MACRO 2\n",
		"inc dir/far.vh", "`define FAR 4\n",
		"part.v", utf16(t, "`timescale 10ns/1ns\nmodule part(output [31:0] v); assign v = 8; endmodule\nmodule other(input a); endmodule"),
		"lib/searched.v", "module searched(output [31:0] v); assign v = 16; always @* if (v == 0) $stop; endmodule\n",
		"z_package.sv", "package sizes; localparam SIZE = 512; endpackage\n",
		"files.f", "// a comment\n-Wall --Mdir elsewhere +define+LISTED=64 -GQ=256 -GP=7\n-y lib \"the top.sv\" /* too */ part.v\n",
	)
	var log strings.Builder
	design := Design{
		Sources: in(dir, "z_package.sv", "part.v"), FileLists: in(dir, "files.f"), IncludeDirs: in(dir, "inc dir"),
		Chip: "pt6523", Defines: []string{"GIVEN=32"}, Parameters: []string{"P=128"}, Log: &log,
	}
	b := build(t, design)
	b.start(t, guest.Setup{}).want("sum=3ff narrow=3")
	hash, err := SourceHash(design)
	if info := b.Info(); err != nil || info.Top != "My_PT6523_top" || info.Chip != "pt6523" || info.SourceHash != hash || !strings.Contains(info.Tools, "Verilator 5.") {
		t.Errorf("info is %+v, hash %s, error %v", info, hash, err)
	}
	if b.Cached == strings.Contains(log.String(), "building My_PT6523_top") {
		t.Errorf("cached is %t, but the log is %q", b.Cached, &log)
	}
	tools, _ := findTools()
	versions, _ := tools.versions(t.Context())
	for _, path := range []string{filepath.Base(dir), "cosim.src", "cosim.dir", "runtime-", versions.include} {
		if bytes.Contains(b.Wasm, []byte(path)) {
			t.Errorf("the module holds the path %s", path)
		}
	}
}

func TestKeywordsAsNames(t *testing.T) {
	t.Parallel()
	dir := writeFiles(t, "old.v", "module old(input bit, output do, output [7:0] byte); assign do = !bit, byte = 8'h42; endmodule\n")
	build(t, Design{Sources: in(dir, "old.v")}).start(t, guest.Setup{}).want("do=1 byte=42")
}

func TestHugeState(t *testing.T) {
	t.Parallel()
	dir := writeFiles(t, "huge.v", `module huge #(parameter WORDS = 1) (input clk, output reg [31:0] q = 0);
		reg [31:0] memory [0:WORDS-1];
		always @(posedge clk) begin memory[q + 1] <= q + 1; q <= memory[q] === q || q == 0 ? q + 1 : 0; end
	endmodule`)
	b := build(t, Design{Sources: in(dir, "huge.v"), Parameters: []string{"WORDS=4300000"}})
	clone := b.start(t, guest.Setup{Clocks: []guest.Clock{{Bit: b.bit("clk"), Period: 10}}})
	clone.run(45)
	clone.want("q=5")
	_, err := build(t, Design{Sources: in(dir, "huge.v"), Parameters: []string{"WORDS=100000000"}}).New(t.Context(), guest.Setup{})
	wantError(t, err, "memory limit")
}

func TestBuildErrors(t *testing.T) {
	t.Parallel()
	needTools(t)
	dir := writeFiles(t,
		"two.v", "module first #(parameter P = 1) (input a); endmodule\nmodule second(input a); endmodule\n",
		"bad name.v", "module bad(input a);\n  wire b\n  assign b = a;\nendmodule\n",
		"late_old.v", "module m(input bit);\n\n  assign = ;\nendmodule\n",
		"late_new.v", "module m(input logic a);\n  always_comb begin end\n  assign = ;\nendmodule\n",
		"includes.v", "`include \"absent.vh\"\nmodule m(input a); endmodule\n",
		"includes_bad.v", "`include \"bad name.v\"\n",
		"includes_itself.v", "`include \"includes_itself.v\"\n",
		"needs.v", "module m(input a);\n  SB_IO pad(a);\nendmodule\n",
		"real.sv", "module m(input real volts); endmodule\n",
		"bench.v", "module bench; endmodule\n",
		"empty.v", "",
		"dpi.sv", "module m(input int a, output int b); import \"DPI-C\" function int f(int x); assign b = f(a); endmodule\n",
		"loop.f", "-F loop.f\n",
	)
	for _, test := range []struct {
		design Design
		want   []string
	}{
		{Design{Sources: in(dir, "two.v"), Chip: "pt6523"}, []string{"first, second", "--top"}},
		{Design{Sources: in(dir, "two.v"), Top: "third"}, []string{"third", "check --top"}},
		{Design{Sources: in(dir, "two.v"), Top: "first", Parameters: []string{"NOPE=1"}}, []string{"NOPE", "-G"}},
		{Design{Sources: in(dir, "two.v"), Parameters: []string{"P=1)) x("}}, []string{"must be a number"}},
		{Design{Sources: in(dir, "two.v"), Defines: []string{"=1"}}, []string{"NAME=VALUE"}},
		{Design{Sources: in(dir, "bad name.v")}, []string{filepath.Join(dir, "bad name.v:3:"), "syntax error", "correct the source"}},
		{Design{Sources: in(dir, "includes_bad.v")}, []string{filepath.Join(dir, "bad name.v:3:")}},
		{Design{Sources: in(dir, "includes_itself.v")}, []string{"includes_itself.v", "ecursive"}},
		{Design{Sources: in(dir, "late_old.v")}, []string{"build:\n%Error: " + filepath.Join(dir, "late_old.v:3:")}},
		{Design{Sources: in(dir, "late_new.v")}, []string{"build:\n%Error: " + filepath.Join(dir, "late_new.v:3:")}},
		{Design{Sources: in(dir, "includes.v")}, []string{"includes.v:1:", "absent.vh", "-I"}},
		{Design{Sources: in(dir, "needs.v")}, []string{"needs.v:2:", "SB_IO", "add the file"}},
		{Design{Sources: in(dir, "real.sv")}, []string{"port volts", "plain vectors"}},
		{Design{Sources: in(dir, "bench.v")}, []string{"bench has no plain ports", "--top"}},
		{Design{Sources: in(dir, "empty.v")}, []string{"top module"}},
		{Design{Sources: in(dir, "dpi.sv")}, []string{"DPI"}},
		{Design{Sources: in(dir, "absent.v")}, []string{"absent.v", "check the path"}},
		{Design{Sources: in(dir, ".")}, []string{"a folder"}},
		{Design{Sources: in(dir, "chip.VHD")}, []string{"cosim export", "cosim check"}},
		{Design{FileLists: in(dir, "loop.f")}, []string{"loop.f", "names itself"}},
		{Design{}, []string{"no HDL source"}},
	} {
		_, err := Build(t.Context(), test.design)
		wantError(t, err, test.want...)
		if strings.Contains(err.Error(), "cosim.src") || strings.Contains(err.Error(), "cosim.dir") {
			t.Errorf("the error shows the work folder:\n%v", err)
		}
	}
}

func TestOldStyle(t *testing.T) {
	t.Parallel()
	b := build(t, Design{Sources: in("testdata", "old_style.v"), Chip: "old_style"})
	const set, reset, key = 1, 2, 4
	clone := b.start(t, guest.Setup{Clocks: []guest.Clock{{Bit: b.bit("clk"), Period: 10}}, Lines: b.bits("set_n", "reset_n", "key"), Initial: set})
	clone.want("q=0 do=1 count=0 chain=0")
	clone.set(reset, reset)
	clone.run(25)
	clone.want("q=0 do=1 count=9 chain=7")
	clone.set(set|key, key)
	clone.set(set, set)
	clone.run(35)
	clone.set(key, 0)
	clone.want("q=1 do=0 count=c chain=0 held=1")
}
