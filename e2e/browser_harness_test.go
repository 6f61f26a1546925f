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
	const onMacOS = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
	for _, name := range []string{os.Getenv("CHROMIUM"), "chromium", "chromium-browser", "google-chrome", onMacOS} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

// browse starts a browser that blocks third-party cookies, and knows the sandbox also by a Compose-like name.
func browse(t *testing.T) tab {
	need(t, findChromium() != "", "Chromium, on the path or in CHROMIUM")
	// t.TempDir would fail the test if one of Chromium's processes were still writing when it is removed.
	profile := must(os.MkdirTemp(scratch, "chromium"))
	equal(t, os.Mkdir(profile+"/Default", 0o700), nil)
	write(profile+"/Default/Preferences", `{"profile": {"cookie_controls_mode": 1, "block_third_party_cookies": true}}`)
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	ctx, stop := chromedp.NewExecAllocator(ctx,
		chromedp.ExecPath(findChromium()),
		chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.UserDataDir(profile),
		chromedp.Headless,
		chromedp.DisableGPU,
		chromedp.NoFirstRun,
		chromedp.WindowSize(1400, 900),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-sync", true),
		chromedp.Flag("disable-features", "ThirdPartyStoragePartitioning"),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-dev-shm-usage", true),
		chromedp.Flag("host-resolver-rules",
			"MAP sandbox 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"))
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() {
		// A Chromium that is killed leaves processes that go on writing to its profile, so it is asked to close first.
		closing, giveUp := context.WithTimeout(ctx, 10*time.Second)
		defer giveUp()
		_ = chromedp.Cancel(closing) // if that fails, stop kills it
		closeTab()
		stop()
		cancel()
		_ = os.RemoveAll(profile) // TestMain tries again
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

// another opens a second tab of the same browser.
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

// tryJS returns the value of an expression as text. It also fails while the page is being left.
func (p tab) tryJS(expression string) (string, error) {
	asText := "(async () => String(await (" + expression + ")))()"
	return chromedp.Run(p.ctx, chromedp.Evaluate[string](asText, chromedp.EvalAwaitPromise))
}

// js is tryJS for an expression that must not fail.
func (p tab) js(expression string) string {
	p.t.Helper()
	value, err := p.tryJS(expression)
	if err != nil {
		p.t.Fatalf("%s: %v", expression, err)
	}
	return value
}

// jsIs wants an expression to have a value now.
func (p tab) jsIs(expression, want string) tab {
	p.t.Helper()
	if got := p.js(expression); got != want {
		p.t.Fatalf("%s is %.2000q, want %q", expression, got, want)
	}
	return p
}

// until waits for each part in turn to be in the value of an expression.
func (p tab) until(expression string, parts ...string) tab {
	p.t.Helper()
	for _, part := range parts {
		var got string
		var err error
		hasPart := func() bool {
			got, err = p.tryJS(expression)
			return err == nil && strings.Contains(got, part)
		}
		if !waitFor(hasPart) {
			got = strings.Join(strings.Fields(got), " ")
			p.t.Fatalf("gave up waiting for %q in %s, which is %.2000q (error: %v)", part, expression, got, err)
		}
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
	const click = `((e) => {
		e?.dispatchEvent(new MouseEvent("click", {bubbles: true, cancelable: true}));
		return e ? "clicked" : "not found";
	})(` + findControl + `)`
	return p.until(fmt.Sprintf(click, text), "clicked")
}

// enter types into a field with real key presses.
func (p tab) enter(selector, keys string) tab {
	p.t.Helper()
	const focus = `((e) => (e.focus(), e.value = "", !e.form?.querySelector("[aria-busy]")))(document.querySelector(%q))`
	return p.until(fmt.Sprintf(focus, selector), "true").press(keys)
}

// catchCopies makes what the page puts on the clipboard readable as window.copied.
func (p tab) catchCopies() tab {
	p.js(`navigator.clipboard.writeText = async (text) => { window.copied = text; }`)
	return p
}

// axeViolations lists what axe-core finds, less what a filter drops. Axe takes far longer if it describes passes too.
const axeViolations = `axe.run({iframes: false, resultTypes: ["violations"]})
	.then((r) => r.violations.filter(%s).map((v) => v.id + " " + v.nodes[0].html))`

// isAccessible wants nothing serious from axe-core, in light and in dark, and no sideways scrolling at half a laptop
// screen.
func (p tab) isAccessible() tab {
	p.t.Helper()
	const (
		serious         = `(v) => ["serious", "critical"].includes(v.impact)`
		scrollsSideways = `[document.documentElement, document.querySelector("main")]
			.some((e) => e.scrollWidth > e.clientWidth)`
	)
	needNode(p.t, "axe-core")
	if p.js("typeof axe") == "undefined" {
		_, err := chromedp.Run(p.ctx, chromedp.Evaluate[bool](readFile("../node_modules/axe-core/axe.min.js")+";true"))
		equal(p.t, err, nil)
	}
	for scheme, width := range map[string]int64{"light": 1400, "dark": 680} {
		features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
		must(chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features}))
		p.do(chromedp.EmulateViewport(width, 900))
		p.jsIs(fmt.Sprintf(axeViolations, serious), "").jsIs(scrollsSideways, "false")
	}
	p.do(chromedp.EmulateViewport(1400, 900))
	return p
}

// isAccessibleAtAnyWidth is isAccessible, and also wants no finding of any weight and nothing that sticks out sideways, on a
// phone and on a laptop.
func (p tab) isAccessibleAtAnyWidth() tab {
	p.t.Helper()
	const overflowing = `[...document.querySelectorAll("html, main, .pane, .scroller, dialog")]
		.filter((e) => e.scrollWidth > e.clientWidth).map((e) => e.localName + "." + e.className)`
	p.isAccessible()
	for _, width := range []int64{390, 1400} {
		p.do(chromedp.EmulateViewport(width, 900))
		p.jsIs(fmt.Sprintf(axeViolations, "Boolean"), "").jsIs(overflowing, "")
	}
	return p
}

// becomeVisible tells a tab in the background that the user looks at it again.
func (p tab) becomeVisible() {
	p.t.Helper()
	p.js(`(Object.defineProperty(document, "hidden", {value: false}),
		document.dispatchEvent(new Event("visibilitychange")))`)
}

// markup is what tests put wherever a client can put text.
const markup = `<img id=injected src=x onerror=alert(1)></script>`

// showsMarkupAsText wants markup to be on the page as text, and not as an element.
func (p tab) showsMarkupAsText() tab {
	p.t.Helper()
	p.shows("<img id=injected").jsIs(`document.querySelector("#injected")`, "null")
	return p
}

// isAt waits until the path and query of the page's URL are these.
func (p tab) isAt(address string) tab {
	p.t.Helper()
	return p.until(`"<" + location.pathname + location.search + ">"`, "<"+address+">")
}

// showsSelected waits until the marked row and the pane both have this text.
func (p tab) showsSelected(text string) tab {
	p.t.Helper()
	p.until(`document.querySelector(".pick[aria-current=true]").textContent`, text)
	return p.until(`document.querySelector(".pane").textContent`, text)
}

// search presses "/", and types. That key is made in the page, since chromedp types a key even if its keydown is cancelled.
func (p tab) search(words string) tab {
	p.t.Helper()
	const slash = `document.activeElement.dispatchEvent(new KeyboardEvent("keydown", {key: "/", bubbles: true, cancelable: true}))`
	p.jsIs(slash, "false")
	return p.press(words)
}

func (p tab) signedInAs(email string) tab {
	p.t.Helper()
	return p.until(`document.querySelector("#signed-in").textContent`, email)
}

func (p tab) signIn(b *box) tab {
	p.t.Helper()
	return p.open(b.urls[ui]).enter("[name=email]", traveler+"\r").enter("[name=password]", password+"\r").
		signedInAs(traveler)
}
