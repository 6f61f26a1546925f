package openapi

import (
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
)

// A target is where a $ref leads.
type target struct {
	file    *file
	pointer string
}

// follow returns where a $ref in the file leads. It looks only among the files that were given.
func (f *file) follow(ref string) (target, error) {
	name, fragment, _ := strings.Cut(ref, "#")
	to := target{f, unescaped(fragment)}
	if name != "" {
		to.file = f.all.byPath[absolute(filepath.Join(filepath.Dir(f.name), filepath.FromSlash(unescaped(name))))]
	}
	if to.file == nil || strings.Contains(name, ":") || strings.HasPrefix(name, "/") {
		return to, errors.New("leaves the given files, and nothing is fetched. Put what it names into their folder")
	}
	return to, nil
}

func unescaped(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

// value returns what is at the target, or nil.
func (t target) value() any {
	value := t.file.root
	if t.pointer != "" && t.pointer[0] != '/' {
		return nil
	}
	for name := range jsontext.Pointer(t.pointer).Tokens() {
		object, _ := value.(map[string]any)
		items, _ := value.([]any)
		value = object[name]
		if i, err := strconv.Atoi(name); err == nil && 0 <= i && i < len(items) {
			value = items[i]
		}
	}
	return value
}

// name returns the last step of the pointer: for a schema, what it is called.
func (t target) name() string { return t.pointer[strings.LastIndexByte(t.pointer, '/')+1:] }

// checkRefs reports each $ref that leads nowhere, in the documents and in the files that they refer to.
func (all *Files) checkRefs(documents []*file) (faults []scenario.Fault) {
	queue := slices.Clone(documents)
	for i := 0; i < len(queue); i++ {
		f := queue[i]
		for _, ref := range f.refs {
			to, err := f.follow(ref.text)
			if err == nil {
				err = to.check()
			}
			if err != nil {
				faults = append(faults, f.faultAt(ref, "the $ref %.200q %v", ref.text, err))
			} else if !slices.Contains(queue, to.file) {
				queue = append(queue, to.file)
			}
			if len(faults) == maxFaults {
				return faults
			}
		}
		all.warnOfUnchecked(f)
	}
	return faults
}

func (t target) check() error {
	if t.value() == nil {
		return fmt.Errorf("leads to nothing. %s", t.cure())
	}
	for range maxDepth {
		next, isAlias := t.node().ref()
		if !isAlias { // a faulty $ref there is reported in its own place
			return nil
		}
		t = next
	}
	return errors.New("goes in a circle, and never comes to a schema")
}

func (t target) cure() string {
	parent := target{t.file, t.pointer[:max(0, strings.LastIndexByte(t.pointer, '/'))]}
	if nearest := suggest.Nearest(t.name(), parent.node().keys()); nearest != "" {
		return fmt.Sprintf("Did you mean %q?", nearest)
	}
	return "Download the file again."
}

// warnOfUnchecked names what a file asks for and requests are not held to.
func (all *Files) warnOfUnchecked(f *file) {
	warn := func(at occurrence, format string, args ...any) {
		if len(all.warnings) < maxFaults {
			all.warnings = append(all.warnings, f.faultAt(at, format, args...))
		}
	}
	for _, pattern := range f.patterns {
		if _, err := regexp.Compile(pattern.text); err != nil {
			warn(pattern, "this pattern is not checked, since Go cannot read it: %.200v.", err)
		}
	}
	for _, keyword := range f.unchecked {
		warn(keyword, "the keyword %s is not checked.", keyword.text)
	}
}
