package report

import (
	"context"
	"fmt"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/testenv"
)

type browser struct {
	*testing.T
	ctx context.Context
}

// browse opens a report's page, and fails the test on any script error, console message or request.
func browse(t *testing.T, r *result.Report) browser {
	testenv.Need(t, "chromium")
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(filepath.Join(save(t, r), htmlName)), "/")}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath("chromium"), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WindowSize(1100, 900))
	ctx, stopClock := context.WithTimeout(context.Background(), 3*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	var lock sync.Mutex
	var complaints []string
	ctx, closeTab := chromedp.NewContext(ctx, chromedp.WithListener(func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch event := event.(type) {
		case *runtime.EventExceptionThrown:
			complaints = append(complaints, fmt.Sprintf("%s %+v", event.ExceptionDetails.Text, event.ExceptionDetails.Exception))
		case *log.EventEntryAdded:
			complaints = append(complaints, event.Entry.Text)
		case *network.EventRequestWillBeSent:
			if to := event.Request.URL; !strings.HasSuffix(to, htmlName) && to != "data:," {
				complaints = append(complaints, "a request for "+to)
			}
		}
	}))
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		stopClock()
		lock.Lock()
		defer lock.Unlock()
		for _, complaint := range complaints {
			t.Error("the browser reports:", complaint)
		}
	})
	b := browser{t, ctx}
	b.do(chromedp.Navigate(address.String()))
	return b
}

func (b browser) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	must(b.T, chromedp.Do(b.ctx, actions...))
}

// evaluate waits for two frames first, by when the page has handled all input.
func evaluate[T any](b browser, expression string) T {
	b.Helper()
	script := "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done))).then(() => " + expression + ")"
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	must(b.T, err)
	return value
}

func (b browser) texts(selector string) string {
	b.Helper()
	return evaluate[string](b, fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.textContent).join('|')", selector))
}

func (b browser) wantCount(selector string, want int) {
	b.Helper()
	if got := evaluate[int](b, fmt.Sprintf("document.querySelectorAll(%q).length", selector)); got != want {
		b.Errorf("%d of %s, want %d", got, selector, want)
	}
}

// wantView checks the plot's window, in cycles from the divergence.
func (b browser) wantView(after string, from, to float64) {
	b.Helper()
	view := evaluate[[2]float64](b, "['from', 'to'].map(end => +document.querySelector('.plot svg').dataset[end])")
	// The browser rounds the pointer to whole pixels, which are about a cycle wide.
	if math.Abs(view[0]/period-from) > 1 || math.Abs(view[1]/period-to) > 1 {
		b.Errorf("after %s the view is %.1f to %.1f, want %g to %g", after, view[0]/period, view[1]/period, from, to)
	}
}

func TestPageInBrowser(t *testing.T) {
	r := hostileReport()
	ctx := browse(t, r).ctx

	t.Run("text stays text", func(t *testing.T) {
		b, markup := browser{t, ctx}, r.Tests[1].Name
		wantText(t, b.texts("#cause-1 b.name"), hostileName)
		wantText(t, b.texts("#tests td.name"), hostileName+"|"+markup+"|random-3|"+hostileName)
		for _, place := range []string{"#waivers td", "#facts td", "#warnings td", "#errors h3", ".shrunk pre", ".command", ".decoded"} {
			wantText(t, b.texts(place), markup)
		}
		b.wantCount("img", 0)
		b.wantCount("script", 2)
		b.wantCount(`.files a[href="./a%20%231%3F.vcd"]`, 1)
	})

	t.Run("plot and grid", func(t *testing.T) {
		b := browser{t, ctx}
		wantText(t, b.texts(".plot .pin"), "S27|bus|CE|DO")
		wantText(t, b.texts(".plot text"), "VSS|VLCD2|VLCD1|VLCD|")
		wantText(t, b.texts(".plot .tick"), "|26 ms|", "|1000|")
		b.wantCount("svg .wrong", 1)
		b.wantCount(".glass td[title]", 76*4)
		b.wantCount(".glass td.lit", 100)
		b.wantCount(".glass td.unknown", 4)
		b.wantCount(".glass td.wrong", 1)
		b.wantCount(`.glass tr:nth-child(3) td:nth-of-type(27).wrong[title^="D106 (S27, COM2)"]`, 1)
		if evaluate[bool](b, "[document.documentElement, document.querySelector('.glass .scroll')].some(e => e.scrollWidth > e.clientWidth)") {
			t.Error("the glass does not fit")
		}
	})

	t.Run("zoom and pan", func(t *testing.T) {
		b := browser{t, ctx}
		click := func(action string) { b.do(chromedp.Click(chromedp.CSS("[data-action=" + action + "]"))) }
		b.wantView("loading", -240, 240)
		click("in")
		b.wantView("the + button", -120, 120)
		click("right")
		b.wantView("the → button", -60, 180)
		b.wantCount("svg .unjudged", 0)
		click("all")
		b.wantView("the All button", -896, 448)
		b.wantCount("svg .unjudged", 1)
		b.wantCount("svg .invalid", 1)
		b.do(chromedp.Focus(chromedp.CSS(".plot svg")), chromedp.KeyEvent(kb.Home+"++-"+kb.ArrowLeft))
		b.wantView("the keys", -180, 60)

		click("home")
		area := evaluate[[3]float64](b,
			"(r => [r.x + GUTTER, r.y + AXIS + 20, r.width - GUTTER])(document.querySelector('.plot svg').getBoundingClientRect())")
		left, y, width := area[0], area[1], area[2]
		mouse := func(kind input.DispatchMouseEventType, share float64, options ...chromedp.MouseOption) chromedp.Action[chromedp.Void] {
			return chromedp.MouseEvent(kind, left+share*width, y, options...)
		}
		b.do(mouse(chromedp.MouseMoved, 0.55))
		wantText(t, b.texts(".plot figcaption"), "S27: expected VSS, seen VLCD1: wrong")
		b.do(mouse(chromedp.MouseWheel, 0.75, func(p *input.DispatchMouseEventParams) { p.DeltaX, p.DeltaY = 1, -200 })) // a zero would not be sent
		b.wantView("the wheel", -60, 180)
		b.do(mouse(chromedp.MousePressed, 0.25, chromedp.ButtonLeft), mouse(chromedp.MouseMoved, 0.75, chromedp.ButtonLeft),
			mouse(chromedp.MouseReleased, 0.75, chromedp.ButtonLeft))
		b.wantView("a drag", -180, 60)
	})

	t.Run("light and dark", func(t *testing.T) {
		b := browser{t, ctx}
		background := func(scheme string) string {
			features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
			_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features})
			must(t, err)
			return evaluate[string](b, "getComputedStyle(document.body).backgroundColor")
		}
		if light := background("light"); light == background("dark") {
			t.Errorf("both have the background %s", light)
		}
	})
}
