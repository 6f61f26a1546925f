// Package ui holds the pages of every role: templates, styles and ES modules.
// There is no build step, and nothing is loaded from the network.
package ui

import (
	"bytes"
	"embed"
	"html/template"
	"net/http"
	"path"
	"strings"
	"sync"
)

//go:embed templates assets
var files embed.FS

var templates = sync.OnceValues(func() (*template.Template, error) {
	return template.ParseFS(files, "templates/*.html")
})

// assetTypes stands in for the system's own table, which is wrong for JavaScript on some Windows machines.
var assetTypes = map[string]string{
	".js":  "text/javascript; charset=utf-8",
	".css": "text/css; charset=utf-8",
	".svg": "image/svg+xml",
}

// A Page is what every template gets.
type Page struct {
	Role, Title string
	Console     string // the console's URL
	UI          string // the Spotnana UI's URL
	Request     string // the console's URL for the request that this page answers
	Data        any
}

// Render fills the template with this name.
func (p Page) Render(name string) ([]byte, error) {
	all, err := templates()
	if err != nil {
		return nil, err
	}
	var page bytes.Buffer
	err = all.ExecuteTemplate(&page, name+".html", p)
	return page.Bytes(), err
}

// ServeAsset answers a request for a style sheet, module or icon, and reports
// whether it was one. The journal does not record such requests.
func ServeAsset(w http.ResponseWriter, r *http.Request) bool {
	name, ok := strings.CutPrefix(r.URL.Path, "/_sandbox/assets/")
	if r.URL.Path == "/favicon.ico" {
		name, ok = "icon.svg", true
	}
	if !ok {
		return false
	}
	content, err := files.ReadFile("assets/" + name)
	if err != nil {
		return false
	}
	w.Header().Set("Content-Type", assetTypes[path.Ext(name)])
	w.Header().Set("Cache-Control", "no-cache")
	_, _ = w.Write(content) // fails only if the client has gone
	return true
}
