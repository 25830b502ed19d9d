package hdlbuild

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/lcdcosim/lcdcosim/internal/atomicfile"
	"github.com/lcdcosim/lcdcosim/internal/cachedir"
)

// entry is the cache's place for one design. Its name covers the staged sources, the options and
// the tools. Files that Verilator found by itself are listed inside and checked at each use.
type entry struct {
	path    string
	sources *sourceSet
}

type record struct {
	Found []string // names of the files that Verilator found, as looked up in a search folder
	Check string   // covers Wasm and every file that those names could now mean
	Wasm  []byte
}

func openEntry(sources *sourceSet, tools toolchain) (entry, error) {
	dir, err := cachedir.Dir("modules")
	key := sha256.Sum256([]byte(sources.hash() + tools.stamp()))
	return entry{filepath.Join(dir, fmt.Sprintf("clone-%.16x", key)), sources}, err
}

// load returns nil if the entry is missing, damaged or stale.
func (e entry) load() []byte {
	var r record
	text, err := os.ReadFile(e.path)
	if err != nil || json.Unmarshal(text, &r) != nil || r.Check != e.check(r) {
		return nil
	}
	cachedir.Touch(e.path)
	return r.Wasm
}

// store does nothing if it cannot write, or if a found file changed during the build.
func (e entry) store(wasm []byte, found []string, started time.Time) {
	r := record{Found: found, Wasm: wasm}
	r.Check = e.check(r)
	for _, path := range e.candidates(found) {
		if info, err := os.Stat(path); err == nil && info.ModTime().After(started) && info.ModTime().Before(time.Now()) {
			return
		}
	}
	text, _ := json.Marshal(r) // strings and bytes always encode
	atomicfile.WriteBytes(e.path, text)
	cachedir.Prune(filepath.Dir(e.path), "clone-*")
}

func (e entry) check(r record) string {
	h := sha256.New()
	h.Write(r.Wasm)
	for n, path := range e.candidates(r.Found) {
		if !isFile(path) {
			continue
		}
		text, err := os.ReadFile(path)
		fmt.Fprintf(h, "%d %t %x\n", n, err == nil, sha256.Sum256(text))
	}
	return fmt.Sprintf("%x", h.Sum(nil))
}

// candidates lists each name in every search folder and with every extension, because a new file
// there could hide the one that was used.
func (e entry) candidates(found []string) (paths []string) {
	for _, name := range found {
		if filepath.IsAbs(name) {
			paths = append(paths, name)
			continue
		}
		stem := strings.TrimSuffix(name, filepath.Ext(name))
		for _, dir := range e.sources.searchDirs {
			for _, extension := range append([]string{filepath.Ext(name), "", ".v", ".sv"}, e.sources.extensions...) {
				// Not Join, which would resolve ".." without regard to links.
				paths = append(paths, dir+string(filepath.Separator)+stem+extension)
			}
		}
	}
	return paths
}

var (
	inputRecord = regexp.MustCompile(`(?m)^S .*"([^"\n]+)"$`)
	linkedDir   = regexp.MustCompile(`^(\./)?cosim\.dir\d+/`)
)

// filesRead returns the files that Verilator read besides the staged ones and itself.
func (b *builder) filesRead() []string {
	// That header holds Verilator's version, in case the command is a script that hides an upgrade.
	found := []string{filepath.Join(b.versions.include, "verilated_config.h")}
	text, _ := os.ReadFile(filepath.Join(b.dir, modelDir, "Vclone__verFiles.dat"))
	for _, match := range inputRecord.FindAllStringSubmatch(string(text), -1) {
		name := match[1]
		if linkedDir.MatchString(name) || filepath.IsAbs(name) && !strings.HasPrefix(filepath.Base(name), "verilator_bin") {
			found = append(found, linkedDir.ReplaceAllString(name, ""))
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// lock keeps parallel runs from building the same thing. Results are renamed into place whole, so
// on a file system without locks the only loss is time.
func lock(ctx context.Context, path string) (unlock func(), err error) {
	file := flock.New(path + ".lock")
	if _, err := file.TryLockContext(ctx, 25*time.Millisecond); err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	cachedir.Touch(file.Path())
	return func() { file.Close() }, nil
}
