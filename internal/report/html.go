package report

import (
	"embed"
	"html/template"
	"io"
	"net/url"
	"strings"
	"sync"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/units"
)

var (
	//go:embed page/*.tmpl
	templates embed.FS
	//go:embed page/style.css
	style string
	//go:embed page/draw.js
	drawScript string
	//go:embed page/plot.js
	plotScript string
)

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page.tmpl").Funcs(template.FuncMap{
		"style":     func() template.CSS { return template.CSS(style) },
		"script":    func() template.JS { return template.JS(drawScript + plotScript) },
		"count":     units.Count[int],
		"number":    number[int],
		"number64":  number[int64],
		"time":      units.FormatTime,
		"frequency": units.FormatFrequency,
		"join":      strings.Join,
		"line":      func(text string) string { return clip(text, maxLineBytes) },
		"lines":     func(text string) string { return strings.TrimRight(clip(text, maxBlockBytes), "\n") },
		"link":      func(name string) string { return "./" + url.PathEscape(name) },
	}).ParseFS(templates, "page/*.tmpl"))
})

func writeHTML(w io.Writer, r *result.Report) error {
	return pageTemplate().Execute(w, newPage(r))
}

// number prints "1,234".
func number[N int | int64](n N) string {
	digits, _, _ := strings.Cut(units.Count(n, ""), " ")
	return digits
}
