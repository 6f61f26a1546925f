package e2e

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// A tab is a page in Chromium, or a frame from another site.
type tab struct {
	t   *testing.T
	ctx context.Context
}

func findChromium() string {
	for _, name := range []string{os.Getenv("CHROMIUM"), "chromium", "chromium-browser", "google-chrome", "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

// browse starts a browser that blocks third-party cookies, and knows the sandbox also by a Compose-like name.
func browse(t *testing.T) tab {
	need(t, findChromium() != "", "Chromium, on the path or in CHROMIUM")
	profile := must(os.MkdirTemp(scratch, "chromium"))
	equal(t, os.Mkdir(profile+"/Default", 0o700), nil)
	write(profile+"/Default/Preferences", `{"profile": {"cookie_controls_mode": 1, "block_third_party_cookies": true}}`)
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	ctx, stop := chromedp.NewExecAllocator(ctx, chromedp.ExecPath(findChromium()), chromedp.WSURLReadTimeout(2*time.Minute), chromedp.UserDataDir(profile),
		chromedp.Headless, chromedp.DisableGPU, chromedp.NoFirstRun, chromedp.WindowSize(1400, 900), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-background-networking", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-sync", true),
		chromedp.Flag("disable-features", "ThirdPartyStoragePartitioning"), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-dev-shm-usage", true), chromedp.Flag("host-resolver-rules", "MAP sandbox 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"))
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() {
		closeTab()
		stop()
		cancel()
	})
	p := tab{t, ctx}
	p.do()
	return p
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	if err := chromedp.Do(p.ctx, steps...); err != nil {
		p.t.Fatal(err)
	}
}

func (p tab) another() tab {
	ctx, cancel := chromedp.NewContext(p.ctx)
	p.t.Cleanup(cancel)
	other := tab{p.t, ctx}
	other.do()
	return other
}

// frame returns the frame, from another site, whose URL has this part.
func (p tab) frame(part string) (found tab) {
	p.t.Helper()
	eventually(p.t, "a frame at "+part, func() bool {
		for _, target := range must(chromedp.Targets(p.ctx)) {
			if target.Type == "iframe" && strings.Contains(target.URL, part) {
				ctx, cancel := chromedp.NewContext(p.ctx, chromedp.WithTargetID(target.TargetID))
				p.t.Cleanup(cancel)
				found = tab{p.t, ctx}
				return true
			}
		}
		return false
	})
	return found
}

func (p tab) open(url string) tab {
	p.t.Helper()
	p.do(chromedp.Navigate(url))
	return p
}

// js returns the value of an expression as text. While a page is being left, that is an error's.
func (p tab) js(expression string) string {
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[string]("(async () => String(await ("+expression+")))()", chromedp.EvalAwaitPromise))
	if err != nil {
		return "error: " + err.Error()
	}
	return value
}

func (p tab) until(expression string, parts ...string) tab {
	p.t.Helper()
	var got string
	defer func() {
		if p.t.Failed() {
			p.t.Logf("%s is %.2000s", expression, strings.Join(strings.Fields(got), " "))
		}
	}()
	for _, part := range parts {
		eventually(p.t, fmt.Sprintf("%q", part), func() bool {
			got = p.js(expression)
			return strings.Contains(got, part) && !strings.HasPrefix(got, "error: ")
		})
	}
	return p
}

// shows waits for these texts to be on the page.
func (p tab) shows(texts ...string) tab {
	p.t.Helper()
	return p.until("document.body.textContent", texts...)
}

// findControl finds the first link or button that is ready, and has a text or label. An open dialog hides the page's.
const findControl = `[...(document.querySelector("dialog[open]") ?? document).querySelectorAll("a, button")]
	.find((e) => !e.disabled && !e.ariaDisabled && (e.ariaLabel ?? e.textContent).includes(%q))`

// click presses the first link or button that has this text or label.
func (p tab) click(text string) tab {
	p.t.Helper()
	return p.until(fmt.Sprintf(`((e) => !!e && (e.dispatchEvent(new MouseEvent("click", {bubbles: true, cancelable: true})), true))(`+findControl+`)`, text), "true")
}

// enter types into a field with real key presses.
func (p tab) enter(selector, keys string) tab {
	p.t.Helper()
	p.until(fmt.Sprintf(`((e) => (e.focus(), e.value = "", !e.form?.querySelector("[aria-busy]")))(document.querySelector(%q))`, selector), "true")
	p.do(chromedp.KeyEvent(keys))
	return p
}

// catchCopies makes what the page puts on the clipboard readable as window.copied.
func (p tab) catchCopies() tab {
	p.js(`navigator.clipboard.writeText = async (text) => { window.copied = text; }`)
	return p
}

// isAccessible wants nothing serious from axe-core, in light and in dark, and no sideways scrolling at half a laptop screen.
func (p tab) isAccessible() tab {
	p.t.Helper()
	needNode(p.t, "axe-core")
	_, err := chromedp.Run(p.ctx, chromedp.Evaluate[bool](string(must(os.ReadFile("../node_modules/axe-core/axe.min.js")))+";true"))
	equal(p.t, err, nil)
	for scheme, width := range map[string]int64{"light": 1400, "dark": 680} {
		must(chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}}))
		p.do(chromedp.EmulateViewport(width, 900))
		equal(p.t, p.js(`axe.run({iframes: false}).then((r) => r.violations.filter((v) => ["serious", "critical"].includes(v.impact)).map((v) => v.id + " " + v.nodes[0].html))`), "")
		equal(p.t, p.js(`[document.documentElement, document.querySelector("main")].some((e) => e.scrollWidth > e.clientWidth)`), "false")
	}
	p.do(chromedp.EmulateViewport(1400, 900))
	return p
}

// markup goes wherever a client's text can. If it ever becomes an element, isText fails.
const markup = `<img id=injected src=x onerror=alert(1)></script>`

func (p tab) isText() tab {
	p.t.Helper()
	equal(p.t, p.shows("<img id=injected").js(`document.querySelector("#injected")`), "null")
	return p
}
