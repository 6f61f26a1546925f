package journal

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

type object = map[string]any

// HAR returns the HTTP hops among entries as an HTTP Archive 1.2.
func HAR(entries []Entry, version string) any {
	records := []object{}
	for _, e := range entries {
		if u, err := url.Parse(e.URL); err == nil && strings.HasPrefix(u.Scheme, "http") && e.Method != PostMessage {
			records = append(records, harEntry(e, u))
		}
	}
	creator := object{"name": "spotnana-sandbox", "version": version}
	return object{"log": object{"version": "1.2", "creator": creator, "entries": records}}
}

func harEntry(e Entry, u *url.URL) object {
	query := map[string]string{}
	parsed, _ := schema.ParseValues(u.RawQuery) // what is ill formed is shown as it was written
	for name, values := range parsed {
		query[name] = strings.Join(values, ",")
	}
	request, response := harMessage(e.Request), harMessage(e.Response)
	request["method"] = e.Method
	request["url"] = e.URL
	request["queryString"] = harPairs(query)
	if e.Request.Size > 0 {
		contentType := e.Request.joinedHeaders()["Content-Type"]
		request["postData"] = e.Request.withBody("text", object{"mimeType": contentType})
	}
	headers := e.Response.joinedHeaders()
	response["status"], response["statusText"] = e.Status, http.StatusText(e.Status)
	response["redirectURL"] = headers["Location"]
	content := object{"size": e.Response.Size, "mimeType": headers["Content-Type"]}
	response["content"] = e.Response.withBody("text", content)
	return object{
		"startedDateTime": e.Time.Format(time.RFC3339Nano), "time": e.Millis, "request": request, "response": response,
		"cache": object{}, "timings": object{"send": 0, "wait": e.Millis, "receive": 0},
		"comment": strings.TrimSpace(e.From + " → " + e.Role + ". " + e.Reason + " " + e.Hint),
	}
}

func harMessage(m Message) object {
	return object{
		"httpVersion": "HTTP/1.1",
		"cookies":     []object{},
		"headers":     harPairs(m.joinedHeaders()),
		"headersSize": -1,
		"bodySize":    m.Size,
	}
}

func harPairs(values map[string]string) []object {
	names := slices.Sorted(maps.Keys(values))
	return sliceutil.Map(names, func(name string) object { return object{"name": name, "value": values[name]} })
}
