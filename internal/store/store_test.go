package store

import (
	"errors"
	"strconv"
	"testing"
	"time"
)

func open(t *testing.T) (*DB, func(func(tx *Tx))) {
	db, err := Open("")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	return db, func(fn func(tx *Tx)) {
		t.Helper()
		if err := db.Run(fn); err != nil {
			t.Fatal(err)
		}
	}
}

func TestARefusedTransactionLeavesNothing(t *testing.T) {
	db, run := open(t)
	refused := errors.New("no")
	if err := db.Do(func(tx *Tx) error {
		tx.Users().Put(User{ID: "u"})
		tx.Users().Get("u") // now it is in the cache too
		tx.AddMail(Mail{Size: 1}, MailTerms{}, []byte("x"))
		return refused
	}); !errors.Is(err, refused) {
		t.Fatal(err)
	}
	run(func(tx *Tx) {
		if _, found := tx.Users().Get("u"); found || db.mail.Count != 0 {
			t.Error("a write outlived its transaction")
		}
	})
}

func TestSweep(t *testing.T) {
	_, run := open(t)
	now := time.Now()
	run(func(tx *Tx) {
		tx.Users().Put(User{ID: "u"})
		tx.Sessions().Put(Session{ID: "expired", User: "u", Expires: now.Add(-time.Second)})
		tx.Sessions().Put(Session{ID: "live", User: "u", Expires: now.Add(time.Hour)})
		if tx.Sweep(now, time.Hour); len(tx.Sessions().All()) != 2 {
			t.Error("a session was swept within its grace")
		}
		if tx.Sweep(now, 0); len(tx.Sessions().Find("user", "u")) != 1 {
			t.Error("the expired session was not swept, or the live one was")
		}
		for i := range MaxExpiring {
			tx.AuthGrants().Put(AuthGrant{ID: strconv.Itoa(i), Expires: now.Add(time.Hour)})
		}
		if tx.Sweep(now, 0); len(tx.Sessions().All()) != 0 || len(tx.AuthGrants().All()) != MaxExpiring || len(tx.Users().All()) != 1 {
			t.Error("past the limit, the oldest that expires must go, and nothing else")
		}
	})
}

func TestTheMailboxIsBounded(t *testing.T) {
	db, run := open(t)
	add := func(n, size int) MailStats {
		run(func(tx *Tx) {
			for i := range n {
				tx.AddMail(Mail{ID: strconv.Itoa(i), Size: size}, MailTerms{}, []byte("x"))
			}
		})
		return db.MailStats()
	}
	if stats := add(MaxMail+5, 1); stats.Count != MaxMail || stats.Dropped != 5 {
		t.Errorf("by count: %+v", stats)
	}
	run(func(tx *Tx) {
		if _, _, kept := tx.GetMail("4"); kept {
			t.Error("the oldest mail did not go")
		}
	})
	if stats := add(3, MaxMailBytes/2); stats.Count != 2 || stats.Bytes != MaxMailBytes {
		t.Errorf("by size: %+v", stats)
	}
	run(func(tx *Tx) { tx.AddMail(Mail{Size: MaxMailBytes / 2}, MailTerms{Words: "more"}, []byte("x")) })
	if stats := db.MailStats(); stats.Count != 1 || stats.Bytes != MaxMailBytes/2+len("more") {
		t.Errorf("with words: %+v", stats)
	}
}

func TestAHandleFromBeforeAResetOnlyReads(t *testing.T) {
	db, run := open(t)
	before := db.AsOf(0)
	put := func(db *DB) error { return db.Run(func(tx *Tx) { tx.Users().Put(User{ID: "u"}) }) }
	run(func(tx *Tx) { tx.CountReset() })
	if err := put(before); err == nil {
		t.Error("it wrote into the new world")
	}
	var taken bool
	if err := before.Run(func(tx *Tx) { taken = tx.Users().Taken("u") }); err != nil || taken {
		t.Errorf("it could not read (%v), or its write was kept", err)
	}
	if err := put(db.AsOf(1)); err != nil {
		t.Error(err)
	}
}
