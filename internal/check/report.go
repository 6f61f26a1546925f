package check

import (
	"encoding/xml"
	"fmt"
	"strings"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/sliceutil"
)

// A Report is the results of a scenario's checks.
type Report struct {
	Scenario string   `json:"scenario"`
	Results  []Result `json:"results"`
}

// Count returns how many checks had this outcome.
func (r Report) Count(outcome string) int {
	return len(sliceutil.Filter(r.Results, func(result Result) bool { return result.Outcome == outcome }))
}

// String returns the report for a terminal.
func (r Report) String() string {
	var text strings.Builder
	for _, result := range r.Results {
		mark := map[string]string{Passed: "ok", Failed: "FAIL", Skipped: "skip"}[result.Outcome]
		fmt.Fprintf(&text, "%-4s  %s%s\n", mark, journal.Printable(result.Name), result.remark())
		if result.Outcome != Passed {
			for line := range strings.Lines(result.detail()) {
				text.WriteString("      " + line)
			}
		} else if result.Reason == "" && result.Message != "" {
			text.WriteString("      note: " + journal.Printable(result.Message) + "\n")
		}
		for line := range strings.Lines(result.warnings()) {
			text.WriteString("      " + line)
		}
	}
	fmt.Fprintf(&text, "\n%s: %d passed, %d failed, %d skipped\n",
		journal.Printable(r.Scenario), r.Count(Passed), r.Count(Failed), r.Count(Skipped))
	return text.String()
}

func (r Result) remark() string {
	if r.OnFake && r.Outcome != Skipped {
		return " (against the fake, not your own system)"
	}
	return ""
}

func (r Result) warnings() string {
	var text strings.Builder
	for _, warning := range r.Warnings {
		text.WriteString("warning: " + journal.Printable(warning.String()) + "\n")
	}
	return text.String()
}

// detail gives the verdict, then each hop, with a nested one indented under its cause.
func (r Result) detail() string {
	var text strings.Builder
	if r.Reason != "" {
		text.WriteString(r.Reason + ": ")
	}
	for line := range strings.SplitSeq(r.Message, "\n") {
		text.WriteString(journal.Printable(line) + "\n")
	}
	depth, said := map[int]int{}, map[string]bool{r.Message: true}
	for _, hop := range r.Hops {
		depth[hop.ID] = depth[hop.ParentID] + 1
		indent, target := strings.Repeat("  ", depth[hop.ID]), hop.Path
		if hop.Own {
			target, _, _ = strings.Cut(hop.URL, "?")
		}
		line := fmt.Sprintf("%s → %s  %s %s  %s %s", hop.From, hop.Role, hop.Method, target, hop.Outcome(), hop.Reason)
		text.WriteString(indent + journal.Printable(strings.TrimSpace(line)) + "\n")
		if hop.Hint != "" && !said[hop.Hint] {
			text.WriteString(indent + "  " + journal.Printable(hop.Hint) + "\n")
		}
		said[hop.Hint] = true
	}
	return text.String()
}

// JUnit returns the report as JUnit XML.
func (r Report) JUnit() ([]byte, error) {
	type note struct {
		Message string `xml:"message,attr"`
		Type    string `xml:"type,attr,omitempty"`
		Text    string `xml:",chardata"`
	}
	type testCase struct {
		Name    string `xml:"name,attr"`
		Class   string `xml:"classname,attr"`
		Time    string `xml:"time,attr"`
		Failure *note  `xml:"failure"`
		Skipped *note  `xml:"skipped"`
		Output  string `xml:"system-out,omitempty"`
	}
	type suite struct {
		Name     string     `xml:"name,attr"`
		Tests    int        `xml:"tests,attr"`
		Failures int        `xml:"failures,attr"`
		Skipped  int        `xml:"skipped,attr"`
		Cases    []testCase `xml:"testcase"`
	}
	s := suite{Name: r.Scenario, Tests: len(r.Results), Failures: r.Count(Failed), Skipped: r.Count(Skipped)}
	for _, result := range r.Results {
		c := testCase{
			Name:   result.Name,
			Class:  r.Scenario,
			Time:   fmt.Sprintf("%.3f", result.Seconds),
			Output: strings.TrimLeft(result.remark()+"\n", " \n") + result.warnings(),
		}
		switch result.Outcome {
		case Failed:
			c.Failure = &note{result.Message, result.Reason, result.detail()}
		case Skipped:
			c.Skipped = &note{Message: result.Message}
		}
		s.Cases = append(s.Cases, c)
	}
	document, err := xml.MarshalIndent(struct {
		XMLName xml.Name `xml:"testsuites"`
		Suite   suite    `xml:"testsuite"`
	}{Suite: s}, "", "  ")
	return append([]byte(xml.Header), append(document, '\n')...), err
}
