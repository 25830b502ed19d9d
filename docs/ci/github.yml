# For .github/workflows/ in a repository that has a cosim.toml, and the cosim binary in bin/.
name: cosim
on: [push, pull_request]

jobs:
  build:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - run: apt-get update && apt-get install -y verilator clang lld wasi-libc libc++-dev-wasm32 libc++abi-14-dev-wasm32 libclang-rt-dev-wasm32
      - run: bin/cosim build -o clone.wasm
      - uses: actions/upload-artifact@v4
        with: {name: clone, path: clone.wasm}

  shard:
    needs: build
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix: {shard: [1, 2, 3, 4]}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: {name: clone}
      - run: bin/cosim run clone.wasm --random 400 --seed ${{ github.run_number }} --shard ${{ matrix.shard }}/4 --out shards/${{ matrix.shard }}
      - uses: actions/upload-artifact@v4
        if: always()
        with: {name: "shard-${{ matrix.shard }}", path: shards}

  merge:
    needs: shard
    if: always()
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: {pattern: shard-*, path: shards, merge-multiple: true}
      - run: bin/cosim merge shards/* --min-coverage 100 --out out
      - uses: actions/upload-artifact@v4
        if: always()
        with: {name: report, path: out}
