package otp_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

const (
	digits   = "0123456789"
	capitals = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	small    = "abcdefghijklmnopqrstuvwxyz"
)

// A form is an alphabet, and a pattern in which each # stands for one of its characters.
type form struct{ name, alphabet, pattern string }

func forms() (all []form) {
	add := func(name, alphabet string, patterns ...string) {
		for _, pattern := range patterns {
			all = append(all, form{name + " " + pattern, alphabet, pattern})
		}
	}
	add("digits", digits, "####", "#####", "######", "########", "### ###", "###-###", "#### ####", "####-####")
	add("capitals and digits", capitals+digits, "#####", "######", "########", "###-###", "####-####", "### ###", "#### ####", "####-####-####")
	add("capitals", capitals, "######", "########", "###-###", "####-####", "### ###")
	add("consonants", "BCDFGHJKLMNPQRSTVWXZ", "####-####")
	add("hexadecimal", "0123456789abcdef", "######", "########", "####-####")
	add("small letters and digits", small+digits, "######", "########", "###-###", "#####-#####")
	add("both cases and digits", capitals+small+digits, "######", "########", "####-####")
	return all
}

// draw returns a code as a mail writes it, and as it is to be given.
func (f form) draw(random *rand.Rand) (written, given string) {
	written = strings.Map(func(r rune) rune {
		if r == '#' {
			return rune(f.alphabet[random.IntN(len(f.alphabet))])
		}
		return r
	}, f.pattern)
	if strings.Trim(written, digits+"-") == "" {
		return written, strings.ReplaceAll(written, "-", "")
	}
	return written, strings.ReplaceAll(written, " ", "")
}

// template returns the sample with a NUL wherever its code stands, however that is grouped or split by tags.
func (s sample) template() (_ sample, found bool) {
	characters := strings.Split(strings.ReplaceAll(s.code, "-", ""), "")
	place := regexp.MustCompile(`(?:G-)?` + strings.Join(characters, `(?:[ \x{202f}\x{200b}-]|<[^>]*>)*`))
	s.subject, s.body = place.ReplaceAllString(s.subject, "\x00"), place.ReplaceAllString(s.body, "\x00")
	return s, strings.Contains(s.subject+s.body, "\x00")
}

func TestThePlaceGivesTheCodeWhateverItIsMadeOf(t *testing.T) {
	const draws, leastRight = 3, 0.95
	var templates []sample
	for _, s := range samples(t) {
		if s.code == "" {
			continue
		}
		if template, found := s.template(); found {
			templates = append(templates, template)
		}
	}
	for i, f := range forms() {
		t.Run(f.name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(21, uint64(i)))
			var missed []string
			for _, s := range templates {
				for range draws {
					written, want := f.draw(random)
					m := sample{
						subject: strings.ReplaceAll(s.subject, "\x00", written),
						body:    strings.ReplaceAll(s.body, "\x00", written),
					}.message()
					if got := m.OTP(); got == "" {
						missed = append(missed, fmt.Sprintf("%s in %.150q: %v", written, s.body, m.ReadOTP().Candidates))
					} else if got != want {
						t.Errorf("got %q, want %q, in %.300q", got, written, s.body)
					}
				}
			}
			right := 1 - float64(len(missed))/float64(draws*len(templates))
			if t.Logf("%.1f%% of %d are right", 100*right, draws*len(templates)); right < leastRight {
				t.Errorf("too many give no code, such as:\n%s", strings.Join(missed[:10], "\n"))
			}
		})
	}
}
