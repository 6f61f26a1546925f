package e2e

import (
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

func TestAGeneratedClientFollowsTheAirGuides(t *testing.T) {
	t.Parallel()
	followGuide(t, "air", "air", "trip")
}

func TestAGeneratedClientFollowsTheHotelGuides(t *testing.T) {
	t.Parallel()
	followGuide(t, "hotel", "hotel", "payments", "trip")
}

// followGuide compiles testdata/client/GUIDE.ts against types that are generated from some of Spotnana's
// files. It runs it under --strict, with and without --openapi. Every reply is judged, and none may warn.
func followGuide(t *testing.T, guide string, files ...string) {
	needFiles(t)
	script := compileGuide(t, guide, files)
	for name, mode := range map[string]func(*sandbox.Options){"without the files": strict, "with the files": withFiles} {
		t.Run(name, func(t *testing.T) {
			b := start(t, "", strict, mode)
			proxy := httptest.NewServer(http.HandlerFunc(b.relayWithoutWarnings))
			defer proxy.Close()
			runNodeScript(t, script, jsonText(obj{
				"baseUrl":   proxy.URL,
				"token":     b.token("backend").text("access_token"),
				"userId":    b.id("users.acme-traveler"),
				"email":     traveler,
				"companyId": b.id("orgs.acme"),
			}))
		})
	}
}

const typeGenerator = "testdata/client/node_modules/openapi-typescript/bin/cli.js"

// typeScriptProject returns an empty folder in which the project's Node modules can be imported.
func typeScriptProject(t *testing.T) string {
	needNode(t, "openapi-fetch", "typescript")
	_, err := os.Stat(typeGenerator)
	need(t, err == nil, "openapi-typescript: run npm ci")
	dir := t.TempDir()
	must(0, os.Symlink(must(filepath.Abs("../node_modules")), filepath.Join(dir, "node_modules")))
	return dir
}

// compileGuide returns the path of the compiled script.
func compileGuide(t *testing.T, guide string, files []string) string {
	dir := typeScriptProject(t)
	for _, name := range []string{"package.json", "common.ts", guide + ".ts"} {
		write(filepath.Join(dir, name), readFile("testdata/client/"+name))
	}
	for _, file := range files {
		runNodeScript(t, typeGenerator, filepath.Join(openAPIDir(), file+".json"),
			"--default-non-nullable=false", "--output", filepath.Join(dir, "generated", file+".d.ts"))
	}
	settings := obj{"strict": true, "skipLibCheck": true, "target": "es2023", "module": "nodenext", "types": []string{"node"}}
	write(filepath.Join(dir, "tsconfig.json"), jsonText(obj{"compilerOptions": settings}))
	runNodeScript(t, "../node_modules/typescript/bin/tsc", "--project", dir)
	return filepath.Join(dir, guide+".js")
}

// relayWithoutWarnings passes a request on to the Spotnana server, by the client that judges each reply.
func (b *box) relayWithoutWarnings(w http.ResponseWriter, request *http.Request) {
	headers := header{"Authorization": request.Header.Get("Authorization")}
	body := string(must(io.ReadAll(request.Body)))
	if body != "" {
		headers["Content-Type"] = request.Header.Get("Content-Type")
	}
	r, err := b.try(server, request.Method+" "+request.URL.RequestURI(), body, headers)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadGateway)
		return
	}
	if warnings := r.header.Values("Sandbox-Warning"); warnings != nil {
		b.t.Errorf("%s warns: %s", r.line, strings.Join(warnings, "\n"))
	}
	maps.Copy(w.Header(), r.header)
	w.WriteHeader(r.status)
	_, _ = io.WriteString(w, r.body)
}
