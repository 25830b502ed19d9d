GO      ?= go
CHIPS   := $(basename $(notdir $(wildcard ref/chips/*.toml)))
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
SUDO    := $(if $(filter 0,$(shell id -u)),,sudo)
INSTALL := $(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends

# What `cosim run` needs to build HDL, then what only `cosim mutate`, FST files and the tests need.
PACKAGES := verilator clang lld wasi-libc libc++-dev-wasm32 libclang-rt-dev-wasm32 \
	yosys gtkwave iverilog ghdl g++ make sigrok-cli chromium time

.PHONY: test lint deps wasm bench soak dist

test:
	@$(GO) run ./internal/cmd/testrun $(GO) test -json -timeout 30m ./...

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	$(GO) vet ./...
	$(GO) tool staticcheck ./...
	for chip in $(CHIPS); do verilator --lint-only -Wall --top-module $$chip hdl/*.v || exit 1; done

# libc++abi has no package without a version, so it follows the clang that was installed.
deps:
	$(SUDO) apt-get update -qq
	$(INSTALL) $(PACKAGES)
	$(INSTALL) libc++abi-$$(clang -dumpversion | cut -d. -f1)-dev-wasm32

wasm:
	for chip in $(CHIPS); do $(GO) run ./cmd/cosim build --config none --chip $$chip -o hdl/wasm/$$chip.wasm hdl || exit 1; done

bench:
	$(GO) test -run '^$$' -bench . -skip Profile -benchtime 1x -timeout 30m ./internal/benchmark

# Too long for CI: 2,000 random tests for each correct clone, the mutation scores, and the whole suite in other simulators.
soak:
	COSIM_SOAK=1 $(GO) test -v -run Soak -timeout 4h -p 1 ./internal/acceptance ./internal/mutate
	COSIM_SOAK=1 $(GO) test -timeout 4h ./internal/export

dist:
	for os in linux darwin windows; do for arch in amd64 arm64; do \
		mkdir -p dist/$$os-$$arch && cp NOTICE dist/$$os-$$arch/ && \
		CGO_ENABLED=0 GOOS=$$os GOARCH=$$arch $(GO) build -trimpath -ldflags '-s -w -X main.version=$(VERSION)' \
			-o dist/$$os-$$arch/ ./cmd/cosim || exit 1; \
	done; done
