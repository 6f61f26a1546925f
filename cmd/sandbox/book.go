package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel/booking"
)

// A bookFlag is an option of the control API's bookings.
type bookFlag struct {
	name, field, usage string
	number             bool
}

func bookFlags() []bookFlag {
	return []bookFlag{
		{name: "trip", field: "tripId", usage: "the `ID` of the trip to book into; a new one unless given"},
		{name: "start", field: "startDate", usage: "the first `DATE`, like 2027-03-15"},
		{name: "end", field: "endDate", usage: "the last `DATE`"},
		{name: "from", field: "origin", usage: "the `AIRPORT` to fly from"},
		{name: "to", field: "destination", usage: "the airport to fly to, or the `PLACE` of a hotel or car"},
		{name: "amount", field: "amount", number: true, usage: "the `PRICE`, with tax"},
		{name: "currency", field: "currency", usage: "its `CODE`; USD unless given"},
		{name: "fee", field: "serviceFee", number: true, usage: "also charge a service fee of this `AMOUNT`"},
		{name: "penalty", field: "penalty", number: true, usage: "the `AMOUNT` that a refund keeps"},
		{name: "by", field: "by", usage: "for cancel, traveler or vendor; for reschedule, a duration (`VALUE`)"},
	}
}

func bookCommand() *cobra.Command {
	const short = "Book air, hotel or car for a user, or act on a booking"
	cmd := remoteCommand("book (USER KIND | PNR ACTION)", short, 2, book)
	cmd.Long = fmt.Sprintf("%s, and print the PNR's id.\nThe user is a key or an email. The actions are %s.",
		cmd.Short, strings.Join(booking.Actions(), ", "))
	cmd.Example = "  pnr=$(sandbox book acme-traveler air --to LHR)\n  sandbox book $pnr refund --penalty 50"
	for _, flag := range bookFlags() {
		cmd.Flags().String(flag.name, "", flag.usage)
	}
	cmd.Flags().Bool("no-ticket", false, "stop before the ticket is issued")
	cmd.Flags().Bool("json", false, "print the whole booking")
	return cmd
}

func book(cmd *cobra.Command, r remote, args []string) (string, error) {
	route, body, err := bookRequest(cmd, args[0], args[1])
	if err != nil {
		return "", err
	}
	var reply json.RawMessage
	if err := r.call(cmd.Context(), http.MethodPost, route, body.JSON(), &reply); err != nil {
		return "", withFlagNames(err)
	}
	booked := schema.Parse(reply)
	if booked.Text("status") == booking.AwaitingApproval {
		cmd.PrintErrln("sandbox: the booking awaits a hard approval, and is not ticketed or charged until then. " +
			"The approver has a mail with a link.")
	}
	if whole, _ := cmd.Flags().GetBool("json"); whole {
		return string(reply), nil
	}
	return booked.Text("pnrId"), nil
}

// bookRequest returns the control API's request for a user and a kind of booking, or for a PNR and an action.
func bookRequest(cmd *cobra.Command, subject, verb string) (route string, body schema.Doc, err error) {
	var fields []string
	switch {
	case slices.Contains(booking.Kinds(), verb):
		fields = slices.Collect(maps.Keys(booking.OrderFields()))
		route, body = "bookings", schema.Doc{"user": subject, "kind": verb}
	case slices.Contains(booking.Actions(), verb):
		fields = booking.OptionsFor(verb)
		route, body = "bookings/"+url.PathEscape(subject)+"/"+verb, schema.Doc{}
	default:
		return "", nil, fmt.Errorf("%q is neither a kind of booking nor an action. %s",
			verb, suggest.Choice(verb, append(booking.Kinds(), booking.Actions()...)))
	}
	if err := checkBookFlags(cmd, verb, fields); err != nil {
		return "", nil, err
	}
	for _, flag := range bookFlags() {
		given, _ := cmd.Flags().GetString(flag.name)
		if !flag.number || given == "" {
			body.Set(flag.field, given)
			continue
		}
		value, _ := schema.Decode([]byte(given))
		if _, isNumber := value.(json.Number); !isNumber {
			return "", nil, fmt.Errorf("--%s is %q, but must be a number like 120.50", flag.name, given)
		}
		body.Set(flag.field, value)
	}
	if stop, _ := cmd.Flags().GetBool("no-ticket"); stop {
		body["ticketed"] = false
	}
	return route, body, nil
}

// checkBookFlags refuses a flag whose field a kind or an action does not take.
func checkBookFlags(cmd *cobra.Command, verb string, fields []string) error {
	var taken, refused []string
	for _, flag := range append(bookFlags(), bookFlag{name: "no-ticket", field: "ticketed"}) {
		forAir := flag.field == "origin" || flag.field == "ticketed"
		if slices.Contains(fields, flag.field) && (!forAir || verb == booking.Air) {
			taken = append(taken, "--"+flag.name)
		} else if given := cmd.Flags().Lookup(flag.name); given.Value.String() != given.DefValue {
			refused = append(refused, "--"+flag.name)
		}
	}
	if refused == nil {
		return nil
	}
	return fmt.Errorf("%s takes no %s. It takes %s", verb, refused[0], strings.Join(taken, ", "))
}

// withFlagNames rewrites a refusal of the input, which names the fields of the control API, to name their flags.
func withFlagNames(err error) error {
	if _, failed := errors.AsType[failure](err); failed {
		return err
	}
	// Quoted text is the user's, and is matched only to be skipped. A plain word like amount counts as a field only at
	// the start of the message.
	names := regexp.MustCompile(`"[^"]*"|^\w+|\b(?:[a-z]+[A-Z]\w+|origin|destination)\b`)
	flags := bookFlags()
	return errors.New(names.ReplaceAllStringFunc(err.Error(), func(name string) string {
		if flag, found := sliceutil.Find(flags, func(flag bookFlag) bool { return flag.field == name }); found {
			return "--" + flag.name
		}
		return name
	}))
}
