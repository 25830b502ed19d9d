// Package cachedir finds the folder that holds built and compiled clones.
package cachedir

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// MaxAge is how long an unused entry stays in the cache.
const MaxAge = 30 * 24 * time.Hour

// Dir returns a writable folder of that name below $COSIM_CACHE, or else below the user's cache
// folder. Where that cannot be written, it is below a private folder among the temporary files.
func Dir(name string) (string, error) {
	root, err := preferredRoot()
	if err == nil {
		dir := filepath.Join(root, name)
		if err = makeWritable(dir); err == nil {
			return dir, nil
		}
	}
	root, fallbackErr := privateTemp()
	if fallbackErr == nil {
		dir := filepath.Join(root, name)
		if fallbackErr = makeWritable(dir); fallbackErr == nil {
			return dir, nil
		}
	}
	return "", fmt.Errorf("no cache folder can be written (%w; %w); set COSIM_CACHE to a writable folder", err, fallbackErr)
}

// Touch marks an entry as used, so that Prune keeps it.
func Touch(path string) {
	now := time.Now()
	os.Chtimes(path, now, now) // at worst the entry is made again in a month
}

// Prune removes those entries of a folder from Dir that match pattern and are older than MaxAge.
func Prune(dir, pattern string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if ours, _ := filepath.Match(pattern, entry.Name()); !ours {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > MaxAge {
			os.RemoveAll(filepath.Join(dir, entry.Name()))
		}
	}
}

func preferredRoot() (string, error) {
	if root := os.Getenv("COSIM_CACHE"); root != "" {
		return filepath.Abs(root)
	}
	root, err := os.UserCacheDir()
	return filepath.Join(root, "lcdcosim"), err
}

// privateTemp refuses a folder that someone else could fill, because the cache holds machine code.
func privateTemp() (string, error) {
	root, err := filepath.Abs(filepath.Join(os.TempDir(), fmt.Sprintf("lcdcosim-cache-%d", os.Getuid())))
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(root, 0o700); err != nil {
		return "", err
	}
	info, err := os.Lstat(root)
	if err != nil {
		return "", err
	}
	if !info.IsDir() || !isPrivate(info) {
		return "", fmt.Errorf("%s is not this user's private folder", root)
	}
	return root, nil
}

func makeWritable(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	probe, err := os.CreateTemp(dir, ".probe-*")
	if err != nil {
		return err
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}
