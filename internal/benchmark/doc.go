// Package benchmark has only benchmarks. Each reports ratios against other tools, measured in the same run;
// docs/performance.md explains the method.
package benchmark
