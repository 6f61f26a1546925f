package rules

import (
	"encoding/json"
	"html"
	"net/url"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"spotnana-sandbox/internal/scenario"
)

// Whatever a request holds, a template gives it back as the same text, and never as markup or as another template.
func FuzzTemplate(f *testing.F) {
	f.Add(`a"b\`)
	f.Add("</p><script>&amp;\r\nSet-Cookie: x")
	f.Add("{{method}} a&b=c/d")
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) {
			t.Skip()
		}
		reply := func(contentType, template string) string {
			action := Action{Rule: &scenario.Rule{Respond: &scenario.Respond{
				Template: true,
				Body:     &scenario.Body{Data: []byte(template)},
				Headers: map[string]scenario.Values{
					"Content-Type": {contentType},
					"Location":     {"/to?q={{query.q}}"},
					"X-Said":       {"{{query.q}}"},
				},
			}}}
			header, body := action.Reply(&Request{Query: url.Values{"q": {text}}}, time.Time{})
			if to, err := url.Parse(header.Get("Location")); err != nil || to.Query().Get("q") != text {
				t.Errorf("Location is %q", header.Get("Location"))
			}
			if strings.ContainsAny(header.Get("X-Said"), "\r\n") {
				t.Errorf("X-Said is %q", header.Get("X-Said"))
			}
			return string(body)
		}

		var decoded map[string]string
		body := reply("application/json", `{"q": "{{query.q}}"}`)
		if err := json.Unmarshal([]byte(body), &decoded); err != nil || decoded["q"] != text {
			t.Errorf("the JSON is %s", body)
		}
		body = reply("text/html", "{{query.q}}")
		if strings.ContainsAny(body, `<>"'`) || html.UnescapeString(body) != text {
			t.Errorf("the HTML is %s", body)
		}
		body = reply("application/x-www-form-urlencoded", "q={{query.q}}")
		if form, err := url.ParseQuery(body); err != nil || form.Get("q") != text {
			t.Errorf("the form is %s", body)
		}
	})
}
