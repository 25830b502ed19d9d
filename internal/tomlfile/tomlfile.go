// Package tomlfile decodes TOML strictly, with errors that name the file, the line and the remedy.
package tomlfile

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// maxNesting is far above the two levels that the project's files use.
const maxNesting = 1000

// goTypes matches the library's mention of Go types, which means nothing to a user.
var goTypes = regexp.MustCompile(`(struct field .* of type|a Go value of type) `)

// Decode fills target from text and refuses unknown keys. Hint says where the valid keys are listed.
func Decode[T any](name string, text []byte, hint string, target *T) error {
	depth := 0
	for _, c := range text {
		switch c {
		case '[', '{':
			if depth++; depth > maxNesting {
				return fmt.Errorf("%s: nested deeper than the limit of %d; %s", name, maxNesting, hint)
			}
		case ']', '}':
			depth = max(depth-1, 0)
		}
	}
	err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(target)
	if err == nil {
		return nil
	}
	if strict, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, column := strict.Errors[0].Position()
		return fmt.Errorf("%s:%d:%d: unknown key %q; %s", name, line, column, strings.Join(strict.Errors[0].Key(), "."), hint)
	}
	cause := goTypes.ReplaceAllString(strings.TrimPrefix(err.Error(), "toml: "), "a value of type ")
	if decode, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, column := decode.Position()
		return fmt.Errorf("%s:%d:%d: %s; %s", name, line, column, cause, hint)
	}
	return fmt.Errorf("%s: %s; %s", name, cause, hint)
}

// Place returns "name:line" for the first line that holds needle outside a comment, or just the name.
func Place(name string, text []byte, needle string) string {
	for i, line := range strings.Split(strings.ToLower(string(text)), "\n") {
		if code, _, _ := strings.Cut(line, "#"); strings.Contains(code, strings.ToLower(needle)) {
			return fmt.Sprintf("%s:%d", name, i+1)
		}
	}
	return name
}
