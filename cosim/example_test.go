package cosim_test

import (
	"context"
	"fmt"
	"log"
	"testing"

	"github.com/lcdcosim/lcdcosim/cosim"
)

// This is all that a user's test needs. Sources may as well be Verilog files.
func TestClone(t *testing.T) {
	cosim.Verify(t, cosim.Settings{Chip: "pt6523", Sources: []string{"../hdl/wasm/pt6523.wasm"}, Random: 20})
}

func ExampleRun() {
	report, err := cosim.Run(context.Background(), cosim.Settings{
		Chip:    "lc75853",
		Sources: []string{"../hdl/wasm/lc75853.wasm"}, // or your Verilog files
		Tests:   []string{"every-key", "random-*"},
		Random:  10,
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, test := range report.Tests {
		fmt.Print(test.Message()) // empty for a pass
	}
	fmt.Println(report.Verdict, len(report.Tests))
	// Output: pass 11
}
