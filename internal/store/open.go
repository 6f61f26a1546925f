// Package store keeps all state in SQLite: in memory, or in a folder that
// survives a kill.
package store

import (
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// FileName is the database's name within a data folder.
const FileName = "sandbox.db"

// applicationID marks a SQLite file as ours. It spells "SpSb".
const applicationID = 0x53705362

// A DB is a handle on the state of one sandbox.
type DB struct {
	*database
	asOf int // see AsOf
}

type database struct {
	mu         sync.Mutex
	sql        *sql.DB // one connection, so that BEGIN and COMMIT can be plain statements
	statements map[string]*sql.Stmt
	dir        string      // empty if the database is in memory
	cache      map[Key]any // decoded records: each gated request reads its caller, org and session
	lastSeq    int64       // of the newest record. It never goes back, so that a snapshot can tell old from new
	snapshot   *snapshot
	resets     int
	untrimmed  int // bytes of expiring records written since they were last trimmed
	mail       MailStats

	onSubscriberChange func() // see OnSubscriberChange
}

// Open opens the database in dir, or one in memory if dir is empty. A folder
// that it refuses is left as it was.
func Open(dir string) (*DB, error) {
	name := ":memory:"
	if dir != "" {
		path, err := filepath.Abs(filepath.Join(dir, FileName))
		if err == nil {
			err = checkFile(path)
		}
		if err != nil {
			return nil, fmt.Errorf("cannot use the data folder %s: %w", dir, err)
		}
		name = (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
	}
	handle, err := sql.Open("sqlite", name)
	if err != nil {
		return nil, err
	}
	handle.SetMaxOpenConns(1)
	db := &DB{
		database: &database{sql: handle, dir: dir, statements: map[string]*sql.Stmt{}, cache: map[Key]any{}},
		asOf:     always,
	}
	if err := db.prepare(); err != nil {
		_ = handle.Close()
		return nil, fmt.Errorf("cannot use the data folder %s: %w", dir, explainOpenError(db.explainDiskError(err)))
	}
	return db, nil
}

// checkFile checks what it can without SQLite, which may write to a file as it opens it.
func checkFile(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return unwritable(err)
	}
	_, err := os.Stat(path)
	flags := os.O_RDWR
	if errors.Is(err, fs.ErrNotExist) {
		flags |= os.O_CREATE
	}
	file, err := os.OpenFile(path, flags, 0o600)
	if err != nil {
		return unwritable(err)
	}
	defer file.Close()
	header := make([]byte, headerSize)
	n, _ := io.ReadFull(file, header)
	version := binary.BigEndian.Uint32(header[60:])
	id := binary.BigEndian.Uint32(header[68:])
	switch {
	case isBlank(header, n):
		return nil
	case n < len(header) || !strings.HasPrefix(string(header), sqliteMagic):
		return damaged("it is no SQLite file")
	case id != applicationID:
		return damaged("it is some other program's database")
	case int(version) > len(migrations()):
		return fmt.Errorf("it was written by a newer sandbox (schema %d; this one knows up to %d). "+
			"Upgrade the sandbox, or choose another folder", version, len(migrations()))
	}
	return nil
}

// A SQLite file begins with sqliteMagic. headerSize takes in the file's header and that of its list of tables.
const (
	sqliteMagic = "SQLite format 3\x00"
	headerSize  = 108
)

// isBlank reports whether a file, of which n bytes were read into header, is empty or a database that nobody
// has marked or given a table. An earlier release leaves such a one if its first start is interrupted.
func isBlank(header []byte, n int) bool {
	const rollbackJournal, leafPage = 1, 13 // with a write-ahead log, tables could be in the log alone
	version := binary.BigEndian.Uint32(header[60:])
	id := binary.BigEndian.Uint32(header[68:])
	tables := binary.BigEndian.Uint16(header[103:])
	return n == 0 || strings.HasPrefix(string(header), sqliteMagic) && version == 0 && id == 0 &&
		header[18] == rollbackJournal && header[100] == leafPage && tables == 0
}

func unwritable(err error) error {
	return fmt.Errorf("it is not writable (%w). Let the user that runs the sandbox write there, or choose another", err)
}

func damaged(why string) error {
	return fmt.Errorf("%s is damaged: %s. Restore it from a copy, or move it away to start afresh", FileName, why)
}

// explainOpenError adds the cure to a failure that SQLite reports as a data folder is opened.
func explainOpenError(err error) error {
	switch text := err.Error(); {
	case strings.Contains(text, "database is locked"):
		return errors.New("another sandbox is using it. Stop that one, or choose another folder")
	case strings.Contains(text, "malformed"), strings.Contains(text, "not a database"):
		return damaged(text)
	case strings.Contains(text, "readonly"), strings.Contains(text, "unable to open"):
		return unwritable(err)
	}
	return err
}

// explainDiskError says which disk failed, if err is that of a full or failing one.
func (db *DB) explainDiskError(err error) error {
	failure, ok := errors.AsType[*sqlite.Error](err)
	if !ok || db.dir == "" {
		return err
	}
	const primaryCode = 0xff
	if code := failure.Code() & primaryCode; code != sqlite3.SQLITE_FULL && code != sqlite3.SQLITE_IOERR {
		return err
	}
	return fmt.Errorf("the disk that holds the data folder %s is full or failing (%w), so nothing was changed. "+
		"Free some space, and try again", db.dir, err)
}

func (db *DB) prepare() error {
	// The exclusive lock is held until the process ends, which keeps a second one out. The schema and
	// the mark that the file is ours are written in one transaction, so an interrupted start leaves nothing.
	const setUp = `PRAGMA locking_mode = EXCLUSIVE; PRAGMA foreign_keys = ON; PRAGMA temp_store = MEMORY;
		BEGIN EXCLUSIVE`
	if _, err := db.sql.Exec(setUp); err != nil {
		return err
	}
	var verdict string
	if err := db.sql.QueryRow(`PRAGMA quick_check(1)`).Scan(&verdict); err != nil {
		return err
	} else if verdict != "ok" {
		return damaged(strings.Join(strings.Fields(verdict), " "))
	}
	var version int
	if err := db.sql.QueryRow(`PRAGMA user_version`).Scan(&version); err != nil {
		return err
	}
	for ; version < len(migrations()); version++ {
		const step = `%s; PRAGMA application_id = %d; PRAGMA user_version = %d`
		if _, err := db.sql.Exec(fmt.Sprintf(step, migrations()[version], applicationID, version+1)); err != nil {
			return err
		}
	}
	// The checkpoint puts the version into the file's header, where checkFile reads it.
	if _, err := db.sql.Exec(`COMMIT; PRAGMA wal_checkpoint`); err != nil {
		return err
	}
	if db.dir != "" {
		if _, err := db.sql.Exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL`); err != nil {
			return err
		}
	}
	if err := db.sql.QueryRow(`SELECT coalesce(max(seq), 0) FROM records`).Scan(&db.lastSeq); err != nil {
		return err
	}
	return db.sql.QueryRow(`SELECT count(*), coalesce(sum(size), 0),
		coalesce((SELECT seq FROM sqlite_sequence WHERE name = 'mail'), 0) FROM mail`).
		Scan(&db.mail.Count, &db.mail.Bytes, &db.mail.Newest)
}

// Close waits for the transaction under way. Later ones fail.
func (db *DB) Close() error {
	db.mu.Lock()
	defer db.mu.Unlock()
	for _, statement := range db.statements {
		_ = statement.Close() // closing the database reports what matters
	}
	return db.sql.Close()
}
