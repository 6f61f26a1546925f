// Command notices prints the licence notices of the libraries that are compiled into the sandbox.
// Run it in the project's root, with the binary's system as its argument: go run ./cmd/notices linux/arm64
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func main() {
	if len(os.Args) != 2 || !strings.Contains(os.Args[1], "/") {
		fmt.Fprintln(os.Stderr, "usage: notices OS/ARCH")
		os.Exit(2)
	}
	libraries, err := compiledInto("./cmd/sandbox", os.Args[1])
	if err == nil {
		err = write(os.Stdout, libraries)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "notices:", err)
		os.Exit(1)
	}
}

// A library is a module, or Go itself.
type library struct {
	name    string
	root    string
	folders map[string]bool // the folders of its compiled packages, and those above, since any may have its own terms
}

// compiledInto lists the libraries in a program for a system, by name.
func compiledInto(program, system string) ([]library, error) {
	goos, goarch, _ := strings.Cut(system, "/")
	list := exec.Command("go", "list", "-deps", "-json=Dir,Root,Module", program)
	list.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch)
	list.Stderr = os.Stderr
	listed, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}

	byName := map[string]library{}
	for decoder := json.NewDecoder(bytes.NewReader(listed)); decoder.More(); {
		var pkg struct {
			Dir, Root string
			Module    *struct {
				Path, Version, Dir string
				Main               bool
			}
		}
		if err := decoder.Decode(&pkg); err != nil {
			return nil, fmt.Errorf("go list: %w", err)
		}
		name, root := "Go and its standard library", pkg.Root
		if pkg.Module != nil {
			if pkg.Module.Main {
				continue
			}
			name, root = pkg.Module.Path+" "+pkg.Module.Version, pkg.Module.Dir
		}
		if _, seen := byName[name]; !seen {
			byName[name] = library{name: name, root: root, folders: map[string]bool{root: true}}
		}
		for folder := pkg.Dir; len(folder) > len(root); folder = filepath.Dir(folder) {
			byName[name].folders[folder] = true
		}
	}
	byItsName := func(a, b library) int { return strings.Compare(a.name, b.name) }
	return slices.SortedFunc(maps.Values(byName), byItsName), nil
}

var noticeName = regexp.MustCompile(`(?i)licen[cs]e|^(copying|copyright|notice|patents)`)

// notices returns the files with a library's terms. A library that has none must not be shipped unnoticed.
func (l library) notices() ([]string, error) {
	var files []string
	for _, folder := range slices.Sorted(maps.Keys(l.folders)) {
		entries, err := os.ReadDir(folder)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if !entry.IsDir() && noticeName.MatchString(entry.Name()) && filepath.Ext(entry.Name()) != ".go" {
				files = append(files, filepath.Join(folder, entry.Name()))
			}
		}
	}
	if len(files) == 0 {
		return nil, errors.New("it has no licence file in " + l.root)
	}
	return files, nil
}

func write(out io.Writer, libraries []library) error {
	var text bytes.Buffer
	text.WriteString("spotnana-sandbox is built with these libraries, under the terms that follow each name.\n")
	for _, l := range libraries {
		files, err := l.notices()
		if err != nil {
			return fmt.Errorf("%s: %w", l.name, err)
		}
		fmt.Fprintf(&text, "\n%s\n%s\n", strings.Repeat("=", 80), l.name)
		for _, file := range files {
			terms, err := os.ReadFile(file)
			if err != nil {
				return err
			}
			name := filepath.ToSlash(file[len(l.root)+1:])
			fmt.Fprintf(&text, "\n--- %s\n\n%s\n", name, bytes.TrimSpace(terms))
		}
	}
	_, err := text.WriteTo(out)
	return err
}
