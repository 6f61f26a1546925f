package mail

import "strings"

// unflow joins the lines that a sender broke under format=flowed (RFC 3676). With delsp=yes, the space that marks
// such a break is no part of the text, so a break may fall within a word or a link.
func unflow(text string, deleteSpace bool) string {
	var joined strings.Builder
	openQuotes, openEnding := "", "" // of the line before, if this line may continue it
	for line := range strings.Lines(text) {
		content := strings.TrimRight(line, "\r\n")
		ending := line[len(content):]
		quotes := content[:len(content)-len(strings.TrimLeft(content, ">"))]
		content = strings.TrimPrefix(content[len(quotes):], " ") // space-stuffing
		isSignature := content == "-- "
		if openEnding == "" || quotes != openQuotes || isSignature {
			joined.WriteString(openEnding)
			joined.WriteString(quotes)
			if quotes != "" && content != "" {
				joined.WriteByte(' ')
			}
		}
		if isSignature || !strings.HasSuffix(content, " ") {
			joined.WriteString(content + ending)
			openEnding = ""
			continue
		}
		if deleteSpace {
			content = content[:len(content)-1]
		}
		joined.WriteString(content)
		openQuotes, openEnding = quotes, ending
	}
	return joined.String() + openEnding
}
