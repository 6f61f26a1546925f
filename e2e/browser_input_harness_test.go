package e2e

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// A point is a place in the window.
type point struct{ x, y float64 }

// centreOf scrolls to the control with this text, and returns where it is once nothing lies over it.
func (p tab) centreOf(text string) (at point) {
	p.t.Helper()
	const locate = `((e) => {
		e.scrollIntoView({block: "center"});
		const {left, top, width, height} = e.getBoundingClientRect(), [x, y] = [left + width / 2, top + height / 2];
		return e.contains(document.elementFromPoint(x, y)) && x + " " + y;
	})(` + findControl + `)`
	eventually(p.t, fmt.Sprintf("%q to be in sight", text), func() bool {
		place, _ := p.tryJS(fmt.Sprintf(locate, text)) // which fails until the control is there
		_, err := fmt.Sscan(place, &at.x, &at.y)
		return err == nil
	})
	return at
}

// mouseClick clicks as the system would report it: with its count, and the time at which the hand moved.
func (p tab) mouseClick(at point, count int64, when time.Time) {
	p.t.Helper()
	for _, kind := range []input.DispatchMouseEventType{"mousePressed", "mouseReleased"} {
		must(chromedp.Call(p.ctx, input.DispatchMouseEvent, input.DispatchMouseEventParams{
			Type: kind, X: at.x, Y: at.y, Button: "left", ClickCount: count,
			Timestamp: input.TimeSinceEpoch(float64(when.UnixMilli()) / 1000),
		}))
	}
}

// settled waits until no action runs and no page is on its way.
func (p tab) settled() tab {
	p.t.Helper()
	return p.until(`!document.querySelector("[aria-busy]")`, "true")
}

// doubleClick clicks twice, 200 ms apart by the clicks' own times. However loaded the machine is, the page is redrawn
// between them, which is the worst case. The second click must do nothing, whether or not the system counts it.
func (p tab) doubleClick(text string) tab {
	p.t.Helper()
	const (
		watch = `(window.changes ??= ((send) => (window.fetch = (url, request) =>
			(request?.method !== "GET" && window.changes.push(url), send(url, request)), []))(fetch), 0)`
		state    = `[window.changes.length, location.href, document.querySelector("dialog[open]")?.ariaLabel].join(" ")`
		focus    = `((e) => e === document.body ? "lost" : e.matches("[data-action], .danger") ? e.textContent : "safe")(document.activeElement)`
		interval = 200 * time.Millisecond
	)
	at := p.settled().centreOf(text)
	p.js(watch)
	p.js(`dispatchEvent(new Event("input"))`) // so that this is no repeat of the click before
	began := time.Now()
	p.mouseClick(at, 1, began)
	after := p.until(`!document.querySelector("dialog:not([open]), [aria-busy]")`, "true").js(state)
	p.mouseClick(at, 1, began.Add(interval))
	p.mouseClick(at, 2, began.Add(interval))
	if now := p.js(state); now != after {
		p.t.Fatalf("the second click on %q took the page from %q to %q", text, after, now)
	}
	if got := p.js(focus); got != "safe" && (got != text || !isRepeatable(text)) {
		p.t.Fatalf("after %q the focus is: %s", text, got)
	}
	return p
}

// isRepeatable reports whether a button does no harm when it is pressed again, and so keeps the focus.
func isRepeatable(text string) bool { return strings.HasPrefix(text, "+") }

func (p tab) reload() tab {
	p.t.Helper()
	_, _ = p.tryJS(`(window.isOld = true, location.reload())`) // the page may be gone before it answers
	return p.until(`!window.isOld && document.readyState === "complete"`, "true")
}

func (p tab) back() tab {
	_, _ = p.tryJS(`history.back()`) // the page may be gone before it answers
	return p
}

// count waits for a number of elements.
func (p tab) count(selector string, want int) tab {
	p.t.Helper()
	return p.until(fmt.Sprintf(`"<" + document.querySelectorAll(%q).length + ">"`, selector),
		"<"+strconv.Itoa(want)+">")
}

// press sends real keys to whatever has the focus.
func (p tab) press(keys string) tab {
	p.t.Helper()
	p.do(chromedp.KeyEvent(keys))
	return p
}

// choose picks an option of the select with this name.
func (p tab) choose(name, value string) tab {
	p.t.Helper()
	const pick = `((e) => (e.value = %q, e.dispatchEvent(new Event("change", {bubbles: true})), e.value))(document.querySelector("select[name=%s]"))`
	return p.until(fmt.Sprintf(pick, value, name), value)
}

// fill types into the dialog's field with this name.
func (p tab) fill(name, text string) tab {
	p.t.Helper()
	const focus = `((e) => (e.focus(), e.value = "", document.activeElement === e))(document.querySelector("dialog [name=%s]"))`
	return p.until(fmt.Sprintf(focus, name), "true").press(text)
}

// setField gives a field its value, as a date picker does.
func (p tab) setField(name, value string) tab {
	p.t.Helper()
	return p.until(fmt.Sprintf(`document.querySelector("[name=%s]").value = %q`, name, value), value)
}
