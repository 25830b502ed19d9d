package vcd_test

import (
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/lcdcosim/lcdcosim/vcd"
)

func ExampleReader() {
	r, err := vcd.NewReader(strings.NewReader(`
		$timescale 1ns $end
		$scope module tb $end
		$var wire 1 ! clk $end
		$var reg 4 " count [3:0] $end
		$upscope $end
		$enddefinitions $end
		#0 0! bx "
		#5 1! b10 "
		#10`))
	if err != nil {
		log.Fatal(err)
	}
	count := r.Header().Vars[1]
	r.Select([]int{count.Signal})
	for {
		change, err := r.Next()
		if err == io.EOF {
			break
		}
		if err != nil {
			log.Fatal(err)
		}
		if change.Kind == vcd.Bits {
			fmt.Printf("#%d %s = %s\n", change.Time, count.Path(), vcd.Extend(nil, change.Value, count.Width))
		}
	}
	fmt.Println("ends after", r.Time(), "ticks of", r.Header().Timescale)
	// Output:
	// #0 tb.count = xxxx
	// #5 tb.count = 0010
	// ends after 10 ticks of 1ns
}

func ExampleWriter() {
	timescale, err := vcd.ParseTimescale("1us")
	if err != nil {
		log.Fatal(err)
	}
	header := vcd.Header{Timescale: timescale}
	enable := header.Add(vcd.Var{Scope: []string{"bus"}, Name: "enable", Width: 1})
	data := header.Add(vcd.Var{Scope: []string{"bus"}, Name: "data", Width: 8})

	w := vcd.NewWriter(os.Stdout, header)
	w.WriteUint(0, enable, 0)
	w.WriteUint(3, enable, 1)
	w.WriteUint(3, data, 0x42)
	if err := w.Flush(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// $timescale 1us $end
	// $scope module bus $end
	// $var wire 1 ! enable $end
	// $var wire 8 " data $end
	// $upscope $end
	// $enddefinitions $end
	// #0
	// 0!
	// #3
	// 1!
	// b1000010 "
}

func ExampleExtend() {
	for _, value := range []string{"1", "z0", "X1", "10110"} {
		fmt.Printf("%s\n", vcd.Extend(nil, []byte(value), 4))
	}
	// Output:
	// 0001
	// zzz0
	// XXX1
	// 0110
}

func ExampleParseTimescale() {
	for _, text := range []string{"244 ns", "62.5NS", "100s", "0.5fs"} {
		timescale, err := vcd.ParseTimescale(text)
		fmt.Printf("%q %d %v\n", timescale, timescale.Femtoseconds(), err == nil)
	}
	// Output:
	// "244ns" 244000000 true
	// "62500ps" 62500000 true
	// "100s" 100000000000000000 true
	// "" 0 false
}
