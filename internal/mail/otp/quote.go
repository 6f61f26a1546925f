package otp

import "strings"

// markQuotes marks the tokens that a reply repeats from an earlier mail: its subject, the lines that begin with >,
// and all below "Original Message". A forwarded mail is not a quote.
func (d *document) markQuotes(subject string) {
	prefix, _, _ := strings.Cut(strings.ToLower(subject), ":")
	if prefix == "fw" || prefix == "fwd" {
		return
	}
	isReply := prefix == "re" || prefix == "aw" || prefix == "sv"
	isBelow := false
	for begin := 0; begin < len(d.tokens); {
		end := begin
		for !d.at(end).is(newline) {
			end++
		}
		first := d.tokens[begin]
		isBelow = isBelow || first.is(mark) && d.at(begin+1).text == "Original" && d.at(begin+2).text == "Message"
		isCited := first.text[0] == '>' && !strings.HasPrefix(d.at(end-1).text, "<") // not >> 482913 <<
		for i := begin; i < end && (isBelow || isCited || isReply && begin == 0); i++ {
			d.tokens[i].tags |= quoted
		}
		begin = end + 1
	}
}
