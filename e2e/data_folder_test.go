package e2e

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	sandbox "spotnana-sandbox"
)

func TestWhatWasAnsweredSurvivesAKill(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "a folder? #1")
	b, process := spawn(t, "--data", dir)
	a := newAdmin(b)
	b.signUp(traveler, "typed-password").is(202)
	tokens := b.confirm(traveler, b.otp(traveler))
	a.do("DELETE /v3/trips/" + b.id("trips.acme-zurich")).is(204)
	keys, metadata := b.call(idp, "GET /.well-known/jwks.json").body, b.call(partner, "GET /saml/metadata").body

	// The kill comes in the middle of writes.
	var users, mails atomic.Int32
	race(3, func(i int) int {
		for ; i == 0; users.Add(1) {
			body := userBody(fmt.Sprintf("u%d@acme.example", users.Load()), a.acme, a.acmeEntity)
			if r, err := b.try(server, "POST /v2/users", a.token, body); err != nil || r.status != 201 {
				return 0
			}
		}
		for ; i == 1; mails.Add(1) {
			if b.trySend("Subject: x\n\ny", "bulk@x.example") != nil {
				return 0
			}
		}
		eventually(t, "some writes", func() bool { return users.Load() > 20 && mails.Load() > 20 })
		kill(process)
		return 0
	})

	b, _ = spawn(t, "--data", dir, "--scenario", scenarioFile(t, fmt.Sprintf(ownSP, "")))
	listed := b.call(server, "POST /v3/users/list", a.token,
		obj{"companyId": ref(a.acme), "pagination": obj{"limit": 1}})
	found := b.call(server, "GET /v2/users?companyId="+a.acme, a.token)
	found.has("length", listed.text("pagination.totalNumResults"))
	for i := range users.Load() {
		contains(t, found.body, fmt.Sprintf(`"u%d@acme.example"`, i))
	}
	kept := must(strconv.Atoi(b.control("GET mail?limit=0&to=bulk@x.example").text("total")))
	atLeast(t, "mails", kept, int(mails.Load()))
	b.call(server, "GET /v2/trips/"+b.id("trips.acme-zurich"), a.token).is(404)
	b.profile(tokens.asUI("access_token")).is(200)
	b.refresh(tokens.text("refresh_token")).is(200)
	b.login(traveler, "typed-password").is(200)
	equal(t, b.call(idp, "GET /.well-known/jwks.json").body, keys)
	sp := b.independentSP(metadata)
	equal(t, must(sp.RetrieveAssertionInfo(b.signInTo(sp))).NameID, "traveler@initech.example")
	lacks(t, snapshot(dir), "typed-password", "sandbox-backend-secret", tokens.text("refresh_token"))
}

// folderWith returns a data folder whose database has this content.
func folderWith(t *testing.T, database string) string {
	dir := t.TempDir()
	write(filepath.Join(dir, "sandbox.db"), database)
	return dir
}

// snapshot returns the names and contents of a folder's files.
func snapshot(dir string) string {
	var all bytes.Buffer
	for _, entry := range must(os.ReadDir(dir)) {
		all.WriteString(entry.Name())
		all.Write(must(os.ReadFile(filepath.Join(dir, entry.Name()))))
	}
	return all.String()
}

func TestABadFolderIsRefusedUntouched(t *testing.T) {
	t.Parallel()
	refused := func(dir, why string) {
		t.Helper()
		before := snapshot(dir)
		_, err := sandbox.Start(t.Context(), sandbox.Options{DataDir: dir})
		contains(t, fmt.Sprint(err), why)
		sameText(t, snapshot(dir), before)
	}
	changed := func(edit func(db []byte) []byte) string {
		return folderWith(t, string(edit(must(os.ReadFile("testdata/v1.db")))))
	}
	refused(changed(func([]byte) []byte { return []byte("these are my notes") }), "damaged")
	refused(changed(func(db []byte) []byte { return db[:len(db)/2] }), "damaged")
	refused(changed(func(db []byte) []byte { copy(db[4096:], bytes.Repeat([]byte{0xAA}, 8192)); return db }), "damaged")
	refused(changed(func(db []byte) []byte { db[63] = 99; return db }), "newer sandbox (schema 99")

	dir := t.TempDir()
	first, _ := spawn(t, "--data", dir, "--scenario", keysLayer)
	refused(dir, "another sandbox is using it")
	first.login(traveler, password).is(200)

	// A file in the way is unwritable even for root.
	_, err := sandbox.Start(t.Context(), sandbox.Options{DataDir: filepath.Join(write(filepath.Join(t.TempDir(), "file"), ""), "data")})
	contains(t, fmt.Sprint(err), "not writable")
}

// testdata/v1.db was written by a sandbox with the default scenario. Its keys
// were then removed, since no private key is committed.
func TestAVersion1FolderOpensWhole(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, readFile("testdata/v1.db"))
	stored := reply{t: t, body: readFile("testdata/v1.json")}
	written := must(time.Parse(time.RFC3339, stored.text("now")))
	b := start(t, "", func(o *sandbox.Options) { o.DataDir, o.Now = dir, func() time.Time { return written } })
	equal(t, b.id("users.acme-traveler"), stored.text("travelerId"))
	b.login("stored@hooli.example", "stored-password").is(200)
	b.refresh(stored.text("refreshToken")).is(200)
	b.confirm(traveler, b.otp(traveler)).is(200)
	b.control("GET mail?q=stored").has("total", "1")

	admin := bearer(b.call(server, tokenRoute, credentialsOf(stored)).is(200).text("access_token"))
	for path, want := range stored.value("replies").(obj) {
		stillHas(t, path, b.call(server, "GET "+path, admin).decoded(), want)
	}
}
