package header

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/pinmap"
)

// describe reads one file, and returns its top unit on one line or else the error.
func describe(t *testing.T, file, text string, q Query) string {
	t.Helper()
	q.Files = []string{filepath.Join(t.TempDir(), file)}
	if err := os.WriteFile(q.Files[0], []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	unit, err := Read(q)
	if err != nil {
		return strings.ReplaceAll(err.Error(), q.Files[0], file)
	}
	words := []string{unit.Name}
	for _, p := range unit.Ports {
		arrow := map[pinmap.Direction]string{pinmap.In: ">", pinmap.Out: "<", pinmap.InOut: "="}[p.Dir]
		words = append(words, fmt.Sprintf("%s%s(%d:%d)%s", arrow, p.Name, p.MSB, p.LSB, p.VectorType))
	}
	return strings.Join(words, " ")
}

const (
	ansi = "\ufeff`timescale 1ns/1ps\r\n`define W 4 // bits\r\n/* module no; */ (* keep *) module top import p::*; #(parameter int N = 3, M = 8'h2 * (N + 1))\r\n" +
		"(input wire a, b, // input c,\r\n output reg signed [M-1:0] d = 0, e, inout \\f+ , \n" +
		"`ifdef WIDE\n input [0:`W**2] g\n`elsif NEVER\n input x\n`else\n input [$clog2(N)+-1:0] g\n`endif\n);\n" +
		"always @(*) $display(\"endmodule\"); leaf #(1) u (a);\nendmodule : top\nmodule leaf(input a); endmodule"
	nonANSI = `module old (q, do, k); localparam N = 10 - 4 - 2; function f; input [9:0] k; f = 0; endfunction
		always @(k) begin end
		output [N:1] q; reg [N:1] q; output do; input [1:0] k [2]; endmodule`
	entities = `library ieee; use ieee.std_logic_arith.all;
		package p is constant PINS : natural := 52; end package;
		entity leaf is port (a : in bit); end;
		-- entity no is
		ENTITY Top IS GENERIC (W, V : natural := 2; S : string := "a;)"); PORT (signal A, B : std_logic := '0';
		  seg : buffer ieee.std_logic_1164.std_ulogic_vector(W*PINS-1 downto 0); n : inout unsigned(1 to V)); END;
		architecture rtl of top is begin u : entity work.leaf port map (a => '1'); end;`
)

func TestRead(t *testing.T) {
	for _, c := range []struct {
		file, text string
		query      Query
		want       string
	}{
		{"a.sv", ansi, Query{}, "top >a(0:0) >b(0:0) <d(7:0) <e(7:0) =f+(0:0) >g(1:0)"},
		{"a.sv", ansi, Query{Defines: []string{"WIDE"}, Parameters: []string{"N=0"}}, "top >a(0:0) >b(0:0) <d(1:0) <e(1:0) =f+(0:0) >g(0:16)"},
		{"a.sv", ansi, Query{Top: "leaf"}, "leaf >a(0:0)"},
		{"a.v", nonANSI, Query{}, "old <q(4:1) <do(0:0) >k[0](1:0) >k[1](1:0)"},
		{"a.sv", "module m(output [1:0] s [2:1]); endmodule", Query{}, "m <s[2](1:0) <s[1](1:0)"},
		{"a.v", "module a(input x); endmodule module B(input y); endmodule", Query{Prefer: "b"}, "B >y(0:0)"},
		{"a.v", "module a(input x); endmodule module my_pt6523(input y); endmodule", Query{Prefer: "pt6523"}, "my_pt6523 >y(0:0)"},
		{"a.VHD", entities, Query{Parameters: []string{"v=3"}}, "top >a(0:0) >b(0:0) <seg(103:0)std_ulogic_vector =n(1:3)ieee.std_logic_arith.unsigned"},
	} {
		if got := describe(t, c.file, c.text, c.query); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ file, text, top, want string }{
		{"a.v", "", "", "a.v: there is no top module"},
		{"a.v", nonANSI, "new", `a.v: there is no module "new"`},
		{"a.v", "module a(input x); endmodule module b(input y); endmodule", "", "a, b could each be the top module"},
		{"a.v", "module a; endmodule", "", "a.v:1: module a has no port list"},
		{"a.v", "module a(\nbus.slave b); endmodule", "", `a.v:2: cannot read the port at "bus"`},
		{"a.v", "module a(\n\noutput [3:0][1:0] s); endmodule", "", "a.v:3: cannot read this port"},
		{"a.v", "module a(output level_t s); endmodule", "", "cannot read this port"},
		{"a.v", "module a(output [`INCLUDED:0] s); endmodule", "", "cannot work out the range of port s"},
		{"a.v", "module a #(N = N + N)(output [N:0] s); endmodule", "", "cannot work out the range"},
		{"a.v", "module a(output [1/0:0] s); endmodule", "", "cannot work out the range"},
		{"a.v", "module a(output [1 ? 2 : 3:0] s); endmodule", "", "cannot work out the range"},
		{"a.v", "module a(output [2**20:0] s); endmodule", "", "past the limit of 65536 bits"},
		{"a.v", "`define A `A `A\n`A", "", "a.v:2: macros nest deeper"},
		{"a.vhd", entities, "LEAF", "a.vhd:3: cannot read the type of port a"},
		{"a.vhd", "entity e is port (s : out std_logic_vector); end;", "", "cannot read the type of port s"},
		{"a.vhd", "entity e is port (s : out std_logic_vector(0 downto 3)); end;", "", "port s has an empty range"},
	} {
		if got := describe(t, c.file, c.text, Query{Top: c.top}); !strings.Contains(got, c.want) {
			t.Errorf("%q gives %q, want %q", c.text, got, c.want)
		}
	}
}

// A header with any one byte missing, or cut anywhere, is read or refused.
func TestDamageNeverPanics(t *testing.T) {
	for file, text := range map[string]string{"a.sv": ansi, "b.v": nonANSI, "c.vhd": entities} {
		for n := range len(text) {
			for _, damaged := range []string{text[:n], text[:n] + text[n+1:]} {
				if describe(t, file, damaged, Query{}) == "" {
					t.Fatalf("%q gives neither a unit nor an error", damaged)
				}
			}
		}
	}
}
