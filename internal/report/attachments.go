package report

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/shell"
	"github.com/lcdcosim/lcdcosim/internal/textfile"
)

// gatherAttachments plans the copying of the failures' files to out, and makes merged name the copies.
// A file that did not travel with its shard loses its link; the verdict does not depend on it.
func gatherAttachments(merged *result.Report, shards []shard, out string) (copies []output, err error) {
	taken := map[string]bool{}
	for _, s := range shards {
		dir := filepath.Dir(s.path)
		if sameFile(s.path, filepath.Join(out, jsonName)) {
			return nil, fmt.Errorf("writing to %s would replace %s; give --out a folder of its own", out, s)
		}
		for i := range s.Tests {
			test := &merged.Tests[s.Tests[i].Index]
			for _, name := range attachments(test) {
				source := filepath.Join(dir, *name)
				switch info, err := os.Lstat(source); {
				case errors.Is(err, fs.ErrNotExist):
					*name = ""
					continue
				case err != nil:
					return nil, textfile.Describe(source, err)
				case !info.Mode().IsRegular():
					return nil, fmt.Errorf("%s: not a plain file; put the file itself in the shard's folder, or remove it", source)
				}
				// Shards name their files independently, and some systems ignore letter case.
				for taken[strings.ToLower(*name)] {
					*name = fmt.Sprintf("%d-%s", test.Index, *name)
				}
				taken[strings.ToLower(*name)] = true
				copies = append(copies, output{*name, func(w io.Writer) error { return copyFile(w, source) }})
			}
			pointAtCopy(test.Shrunk, out)
		}
	}
	return copies, nil
}

// pointAtCopy mends the command for a shrunk script, which ends with a path on the shard's machine.
func pointAtCopy(shrunk *result.Shrunk, out string) {
	const flag = " --bench "
	if shrunk == nil || shrunk.File == "" {
		return
	}
	if i := strings.LastIndex(shrunk.Command, flag); i >= 0 {
		shrunk.Command = shrunk.Command[:i] + flag + shell.Join(filepath.Join(out, shrunk.File))
	}
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

func copyFile(w io.Writer, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return textfile.Describe(path, err)
	}
	defer file.Close()
	_, err = io.Copy(w, file)
	return err
}
