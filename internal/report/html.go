package report

import (
	"html/template"
	"io"

	"github.com/lcdcosim/lcdcosim/internal/result"
)

var pageTemplate = template.Must(template.New("").Parse(`<!doctype html><meta charset="utf-8"><title>cosim: {{.Verdict}}</title>
<h1>{{.Verdict}}</h1><p>{{.Error}}</p>{{range .Tests}}{{if .Message}}<h2>{{.Name}}</h2><pre>{{.Message}}</pre>{{end}}{{end}}`))

func writeHTML(w io.Writer, r *result.Report) error { return pageTemplate.Execute(w, r) }
