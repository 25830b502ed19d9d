package ref_test

import (
	"fmt"

	"github.com/lcdcosim/lcdcosim/ref"
)

// With no options, the model is an emulator: drive its pins, let time pass, and read its outputs.
func ExampleModel() {
	chip, _ := ref.LoadChip("pt6523")
	model := ref.NewModel(chip, ref.Options{})

	var now ref.Time
	drive := func(pins ref.Inputs) {
		now += ref.Microsecond
		model.Drive(now, ref.Idle|pins)
	}
	clock := func(pins ref.Inputs, bit bool) {
		if bit {
			pins |= ref.DI
		}
		drive(pins)
		drive(pins | ref.CL)
	}
	for bit := range 8 {
		clock(0, chip.WriteAddress>>bit&1 != 0)
	}
	for _, bit := range chip.Duty(0).AppendFrame(nil, 0, 0, []bool{false, false, true}, false) {
		clock(ref.CE, bit)
	}
	drive(ref.CL)

	fmt.Println("lit:", model.Lit())
	model.Advance(now + ref.Millisecond)
	fmt.Println(model.Allowed().Levels(ref.COM1), model.Allowed().Levels(ref.S1), model.Explain(ref.S1))
	// Output:
	// lit: [3]
	// [VLCD] [VSS] S1 during COM1, first half: D3 is 1, written at 337us; 1/2 bias
}
