package openapi

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
)

// A file is one JSON or YAML file, which may be no OpenAPI file.
type file struct {
	all   *Files
	name  string
	size  int64
	named bool // the user named this very file, so it must be an OpenAPI file

	text      []byte // JSON, with each value on the line that it has in the file
	isOpenAPI bool   // if the file has a fault, whether it seems meant as an OpenAPI file
	fault     *scenario.Fault
	index
	root any // the decoded text
}

// looksLikeOpenAPI goes by the start of a file. With sorted keys, components comes first and the version far down.
func looksLikeOpenAPI(name string) bool {
	start, _ := readUpTo(name, 8<<10) // a file that cannot be read does not look like one
	const sign = `(?m)(^|["'])openapi["']?\s*:\s*["']?3\.\d|\A\s*(\{\s*"components"|components)\s*:`
	return regexp.MustCompile(sign).Match(scenario.DecodeText(start))
}

func readUpTo(name string, most int64) ([]byte, error) {
	source, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	return scenario.ReadUpTo(source, most)
}

func (f *file) read() {
	if f.fault != nil {
		return
	}
	data, err := readUpTo(f.name, maxSize+1)
	if err != nil {
		f.fault = &scenario.Fault{File: f.name, Message: fmt.Sprintf("it cannot be read: %v.", err)}
		return
	}
	f.parse(data)
}

// A lineError says what is wrong at a line and column of a file.
type lineError struct {
	line, column int
	message      string
}

func (e *lineError) Error() string { return e.message }

func (f *file) parse(data []byte) {
	text := scenario.DecodeText(data)
	err := f.parseText(text, len(data))
	if err == nil {
		return
	}
	f.fault = &scenario.Fault{File: f.name, Message: err.Error()}
	if at, ok := errors.AsType[*lineError](err); ok {
		f.fault.Line, f.fault.Column = at.line, at.column
	}
	f.isOpenAPI = regexp.MustCompile(`(?m)(^|["'])(openapi|swagger)["']?\s*:\s*["']?\d`).Match(text)
}

func (f *file) parseText(text []byte, size int) (err error) {
	start := bytes.TrimSpace(text)
	opens := bytes.HasPrefix(start, []byte("{")) || bytes.HasPrefix(start, []byte("["))
	isJSON := opens && strings.EqualFold(filepath.Ext(f.name), ".json")
	switch {
	case size > maxSize:
		return fmt.Errorf("it is larger than %d MiB, the most for an OpenAPI file", maxSize>>20)
	case len(start) == 0:
		return errors.New("it is empty. Download it again")
	case start[0] == '<':
		return errors.New("it is a web page, and no OpenAPI file. Download the file itself")
	case json.Valid(text):
		f.text = text
	case isJSON:
		return jsonError(text)
	default:
		if f.text, err = yamlToJSON(text); err != nil {
			return err
		}
	}
	if schema.HasMoreTokens(f.text, 2*maxValues) {
		return &lineError{1, 1, tooWide}
	}
	if f.root, err = schema.Decode(f.text); err != nil {
		return fmt.Errorf("it cannot be read: %w", err)
	}
	f.index = index{seen: map[string]bool{}}
	if err := f.add(f.root, nil, false); err != nil {
		return err
	}
	top := f.top()
	f.isOpenAPI = top.has("openapi")
	version := fmt.Sprint(top.get("openapi").value) // YAML reads 3.1 as a number
	switch {
	case top.has("swagger"), f.isOpenAPI && !strings.HasPrefix(version, "3."):
		return &lineError{1, 1, "it is not OpenAPI 3, which Spotnana's files are. " + howToGet}
	case f.named && !f.isOpenAPI:
		return &lineError{1, 1, "it is no OpenAPI file: it has no key openapi at the top. " + howToGet}
	}
	return nil
}

func (f *file) top() node { return node{f, f.root} }

func jsonError(text []byte) error {
	err := json.Unmarshal(text, new(json.RawMessage))
	offset := len(text)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = int(syntax.Offset) - 1
	}
	if strings.Contains(err.Error(), "max depth") {
		return errorAt(text, offset, tooDeep)
	}
	return errorAt(text, offset, fmt.Sprintf("it is not valid JSON: %v. If it was cut short, download it again.", err))
}

var (
	tooDeep = fmt.Sprintf("it is nested more than %d levels deep.", maxDepth)
	tooWide = fmt.Sprintf("it has more than %d values.", maxValues)
)

func errorAt(text []byte, offset int, message string) *lineError {
	before := text[:max(0, min(offset, len(text)))]
	return &lineError{bytes.Count(before, []byte("\n")) + 1, len(before) - bytes.LastIndexByte(before, '\n'), message}
}

// faultAt says what is wrong at an occurrence, by line and by JSON pointer.
func (f *file) faultAt(o occurrence, format string, args ...any) scenario.Fault {
	at := errorAt(f.text, offsetOf(f.text, o.pointer), "")
	message := fmt.Sprintf("at #%s: ", o.pointer) + fmt.Sprintf(format, args...)
	return scenario.Fault{File: f.name, Line: at.line, Column: at.column, Message: message}
}
