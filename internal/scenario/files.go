package scenario

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/scenarios"
)

// open reads the scenario file that a name stands for.
func (l *loader) open(name, dir string) (*source, []byte, error) {
	choice := suggest.Choice(name, scenarios.Names())
	if dir == "" {
		return nil, nil, fmt.Errorf("%q is no built-in scenario, and an uploaded scenario cannot name a file. %s",
			name, choice)
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(dir, name)
	}
	path, data, err := l.read(name)
	if err != nil && filepath.Ext(name) == "" {
		err = fmt.Errorf("%w. It is no built-in scenario either. %s", err, choice)
	}
	return &source{name: name, path: path}, data, err
}

// readBeside reads a file that a source names.
func (l *loader) readBeside(src *source, name string) (string, []byte, error) {
	if src.path == "" {
		return "", nil, errors.New("only a scenario file on disk may name a file. Put the content into the scenario")
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(src.name), name)
	}
	return l.read(name)
}

func (l *loader) read(name string) (path string, data []byte, err error) {
	if path, err = filepath.Abs(name); err != nil {
		return "", nil, err
	}
	l.files = append(l.files, path)
	if data, known := l.contents[path]; known {
		return path, data, nil
	}
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil, fmt.Errorf("there is no file %s%s", name, nearFile(path))
	} else if err != nil {
		return "", nil, fmt.Errorf("cannot read it: %w", err)
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return "", nil, fmt.Errorf("%s is a folder, not a file. "+
			"Docker makes a folder when the file to mount does not exist", name)
	}
	data, err = ReadUpTo(file, MaxExportSize+1)
	if err == nil && len(data) > MaxExportSize {
		err = fmt.Errorf("%s is larger than %d MiB. Split it", name, MaxExportSize>>20)
	}
	if err == nil {
		l.contents[path] = data
	}
	return path, data, err
}

// ReadUpTo reads a file, or its first bytes if it has more than most. It makes room for them at once, since
// growing a buffer would hold a large file twice.
func ReadUpTo(file *os.File, most int64) ([]byte, error) {
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil {
		data.Grow(int(min(info.Size(), most)) + bytes.MinRead)
	}
	_, err := data.ReadFrom(io.LimitReader(file, most))
	return data.Bytes(), err
}

// nearFile ends the message about a missing file, with a similar name from its folder if there is one.
func nearFile(path string) string {
	entries, _ := os.ReadDir(filepath.Dir(path))
	names := sliceutil.Map(entries, fs.DirEntry.Name)
	if near := suggest.Nearest(filepath.Base(path), names); near != "" {
		return fmt.Sprintf(" (did you mean %q?)", near)
	}
	return " (looked for " + path + ")"
}

// DecodeText returns a file's data as UTF-8 without a BOM, however it was saved.
func DecodeText(data []byte) []byte {
	text, _ := decodeText(data)
	return text
}

// decodeText returns data as UTF-8 without a BOM, and whether it had to guess
// that it was Windows-1252.
func decodeText(data []byte) (text []byte, guessed bool) {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	// Without a BOM, UTF-16 shows by the zero byte beside the first character.
	switch {
	case starts("\xff\xfe"), len(data) > 1 && data[0] != 0 && data[1] == 0:
		data, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(data)
	case starts("\xfe\xff"), len(data) > 1 && data[0] == 0 && data[1] != 0:
		data, _ = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Bytes(data)
	}
	data = bytes.TrimLeft(data, "\uFEFF")
	if !utf8.Valid(data) {
		data, _ = charmap.Windows1252.NewDecoder().Bytes(data)
		guessed = true
	}
	return data, guessed
}
