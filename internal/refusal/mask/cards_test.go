package mask

import (
	"cmp"
	"strings"
	"testing"
)

func TestCardsInText(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct{ text, want string }{
		"JSON":        {`{"number":"4111111111111111","cvv":"737"}`, `{"number":"XXXXXXXXXXXX1111","cvv":"***"}`},
		"as numbers":  {`{"number": 4111111111111112, "cvv": 737}`, `{"number": "XXXXXXXXXXXX1112", "cvv": "***"}`},
		"malformed":   {`{number '4111 1111 1111 1112' CVV "737`, `{number 'XXXX XXXX XXXX 1112' CVV "***`},
		"JSON twice":  {`"{\"cvv\":\"737\"}"`, `"{\"cvv\":\"***\"}"`},
		"a form":      {`card%5Bcvv%5D=737&card_number=4111111111111112`, `card%5Bcvv%5D=***&card_number=XXXXXXXXXXXX1112`},
		"XML":         {`<cardCvc>0737</cardCvc>`, `<cardCvc>***</cardCvc>`},
		"no name":     {`/cards/3782-822463-10005 failed`, `/cards/XXXX-XXXXXX-X0005 failed`},
		"a ticket":    {`{"ticketNumber":"4222222222222"}`, ""},
		"dotted":      {`{"number":"5555.5555.5555.4444"}`, `{"number":"XXXX.XXXX.XXXX.4444"}`},
		"a fraction":  {`{"latitude":0.4111111111111111}`, ""},
		"a UUID":      {`41111111-1111-1111-a111-111111111111`, ""},
		"a flag":      {`{"isCvvRequired":false,"n":5,"wants":["CVV"],"m":5}`, ""},
		"a flight":    {`{"number":"1234"}`, ""},
		"a timestamp": {`20261224182206`, ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if got, want := Text(test.text), cmp.Or(test.want, test.text); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}

func FuzzCardsInText(f *testing.F) {
	f.Add(`{"a":%3D1 2-`, `}`)
	f.Fuzz(func(t *testing.T, before, after string) {
		text := before + ` "number":"4111111111111112","cvv":"90417" ` + after
		if strings.Contains(before+after, "4111111111111112") || strings.Contains(before+after, "90417") {
			return
		}
		if got := CardsInText(text); strings.Contains(got, "4111111111111112") || strings.Contains(got, "90417") {
			t.Errorf("%q became %q", text, got)
		}
	})
}
