package e2e

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

var (
	sweepSeed = flag.Uint64("sweep-seed", 1, "the seed of the sweep's values")
	sweepAll  = flag.Bool("sweep-all", false, "with the files, too, send every sample of a large body")
	sweepOnly = flag.String("sweep-only", "", "sweep only the operations that match this regular expression")
)

// A sweep sends each of Spotnana's operations every valid option, and every way to break it in one place.
type sweep struct {
	*box
	judge      *judge
	ours       []string // the routes with a handler
	auth       header
	ids        map[string]string
	rand       *rand.Rand
	maxSamples int // samples of one body, drawn by the seed
	skips      func(o *operation, sample sample) bool

	answered, generated, valid, broken int
	refused                            []string // valid requests that were refused for their shape
	passed                             []string // broken ones that no refusal named
}

func newSweep(t *testing.T, edit func(*sandbox.Options)) *sweep {
	s := &sweep{judge: needFiles(t), box: start(t, "spotnana-server: {rateLimit: off}", edit), maxSamples: math.MaxInt}
	s.ours = s.routes(server)
	return s
}

func (s *sweep) operations() []*operation {
	only := regexp.MustCompile(*sweepOnly)
	return slices.DeleteFunc(slices.Clone(s.judge.operations), func(o *operation) bool {
		return !only.MatchString(o.String())
	})
}

// begin gives an operation a fresh world, since the one before may have deleted part of it.
func (s *sweep) begin() {
	s.rand = rand.New(rand.NewPCG(*sweepSeed, 0))
	s.control("POST reset")
	s.auth = s.asAPIUser("backend")
	info := s.control("GET info")
	user, org := info.text("world.users.acme-traveler.id"), info.text("world.orgs.acme.id")
	trip := info.text("world.trips.acme-new-york.id")
	entity := s.profile(s.auth).text("businessInfo.legalEntityRef.id")
	s.ids = map[string]string{
		"userId": user, "travelerId": user, "arrangerId": user, "registrarId": user,
		"companyId": org, "orgId": org, "organizationId": org, "organizationRef": org,
		"tmcId": info.text("world.tmcs.wayfare.id"), "legalEntityId": entity, "legalEntityRef": entity,
		"tripId": trip, "entityId": trip, "bookerEmailId": traveler,
		"pnrId": s.call(server, "GET /v3/trips/"+trip+"/detail", s.auth).text("pnrs.0.pnrId"),
	}
}

func (s *sweep) sampler(o *operation) *sampler {
	return &sampler{file: o.file, rand: s.rand, ids: s.ids, seen: map[string]bool{}}
}

func bodySchema(o *operation) any {
	return dig(o.spec, "requestBody", "content", "application/json", "schema")
}

func (s *sweep) send(method, path string, query url.Values, body any) reply {
	line := strings.TrimSuffix(method+" "+path+"?"+query.Encode(), "?")
	if body == nil {
		return s.call(server, line, s.auth)
	}
	return s.call(server, line, s.auth, jsonText(body), sentAsJSON)
}

func (s *sweep) run(o *operation) {
	s.begin()
	path, query := s.target(o)
	var least any
	var samples []sample
	if schema := bodySchema(o); schema != nil {
		least = s.sampler(o).minimal(schema, "")
		samples = s.sampler(o).samples(schema, "", "", func(body any) any { return body })
	}
	if s.skips != nil {
		samples = slices.DeleteFunc(samples, func(sample sample) bool { return s.skips(o, sample) })
	}
	if len(samples) > s.maxSamples {
		s.rand.Shuffle(len(samples), func(i, j int) { samples[i], samples[j] = samples[j], samples[i] })
		samples = samples[:s.maxSamples]
	}
	// The broken ones go first, since a valid one may delete what the path names.
	s.breakParameters(o, path, query, least)
	slices.SortStableFunc(samples, func(a, b sample) int { return len(b.broken) - len(a.broken) })
	for _, sample := range samples {
		verdict := s.judge.checkRequest(o, jsonText(sample.body))
		switch {
		case sample.broken == "" && verdict != nil:
			s.t.Fatalf("%s: the sweep's own %s is not valid: %v", o, sample.field, verdict)
		case sample.broken == "":
			s.wantTaken(o, sample.field, s.send(o.method, path, query, sample.body))
		case verdict != nil && sample.body != nil:
			s.wantNamed(o, sample, s.send(o.method, path, query, sample.body))
		}
	}
	s.tryParameters(o, path, query, least)
	r := s.sendMinimal(o, path, query, least)
	s.wantTaken(o, "", r)
	if s.hasState(o) {
		s.answered++
	} else {
		s.wantGenerated(o, path, r, s.sendMinimal(o, path, query, least))
	}
}

func (s *sweep) hasState(o *operation) bool {
	return slices.ContainsFunc(s.ours, func(route string) bool {
		return pathVariable.ReplaceAllString(route, "{}") == pathVariable.ReplaceAllString(o.String(), "{}")
	})
}

// wantGenerated wants the same success twice, with the ids of the path wherever its top level has their names.
func (s *sweep) wantGenerated(o *operation, path string, r, again reply) {
	if r.status > 299 || r.header.Get("Sandbox-Generated") == "" || r.body != again.body {
		s.t.Errorf("%s: got %d %.300s, and then %.300s", o, r.status, r.body, again.body)
		return
	}
	r.warns("generated", o.String(), "To script it")
	s.answered++
	s.generated++
	segments := strings.Split(path, "/")
	for i, segment := range strings.Split(o.path, "/") {
		if name := strings.Trim(segment, "{}"); name != segment && strings.HasSuffix(name, "Id") && r.body != "" {
			if got := cmp.Or(r.text(name+".id"), r.text(name)); got != "" && got != segments[i] {
				s.t.Errorf("%s: the reply has the %s %s, and the path %s", o, name, got, segments[i])
			}
		}
	}
}

func (s *sweep) sendMinimal(o *operation, path string, query url.Values, least any) reply {
	switch content := dig(o.spec, "requestBody", "content"); {
	case dig(content, "application/x-www-form-urlencoded") != nil:
		return s.token("backend")
	case dig(content, "multipart/form-data") != nil:
		var parts string
		fields := s.sampler(o).minimal(dig(content, "multipart/form-data", "schema"), "").(obj)
		for name, value := range fields {
			text, isText := value.(string)
			if !isText {
				text = jsonText(value)
			}
			parts += fmt.Sprintf("--cut\r\nContent-Disposition: form-data; name=%q\r\n\r\n%s\r\n", name, text)
		}
		if parts != "" {
			multipart := header{"Content-Type": "multipart/form-data; boundary=cut"}
			return s.call(server, o.method+" "+path+"?"+query.Encode(), s.auth, parts+"--cut--\r\n", multipart)
		}
	}
	return s.send(o.method, path, query, least)
}

// aboutShape tells a refusal of a request's shape from one of what it says, such as an id that names nothing.
var aboutShape = regexp.MustCompile(`must be .*, but it is|is required, but it is missing or empty|is not allowed here`)

// knownUnsupported has words from each refusal of what the sandbox does not do. docs/reference/fidelity.md lists the same.
var knownUnsupported = []string{
	"has no SCIM",
	"has no check-in",
	"rawPaymentSource cannot pay",
	"does not split a payment",
	"is a raw payment source or a second card",
}

func (s *sweep) wantTaken(o *operation, field string, r reply) {
	s.valid++
	hint := r.header.Get("Sandbox-Hint")
	lacking := slices.Contains([]string{"unsupported", "unknown_route", "wrong_method"}, r.reason())
	known := slices.ContainsFunc(knownUnsupported, func(words string) bool { return strings.Contains(hint, words) })
	if lacking && !known || aboutShape.MatchString(hint) || r.status >= 500 {
		s.refused = append(s.refused, fmt.Sprintf("%s, %s: %.200s", o, field, hint))
	}
	for _, warning := range r.header.Values("Sandbox-Warning") {
		if strings.HasPrefix(warning, "unknown_field") {
			s.refused = append(s.refused, fmt.Sprintf("%s, %s: %.200s", o, field, warning))
		}
	}
}

func (s *sweep) wantNamed(o *operation, sample sample, r reply) {
	s.broken++
	if r.status == 400 && (sample.field == "" || namesField(r, sample)) {
		return
	}
	hint := r.header.Get("Sandbox-Hint")
	s.passed = append(s.passed, fmt.Sprintf("%s, %s (%s): %d %.120s", o, sample.field, sample.broken, r.status, hint))
}

// namesField reports whether a refusal names the broken field. Where one of several is missing, its hint may do so.
func namesField(r reply, sample sample) bool {
	fields := strings.Fields(r.each("errorMessages", "errorParameters.0.value"))
	return slices.Contains(fields, sample.field) || slices.Contains(fields, sample.field+"[0]") ||
		sample.broken == "missing" && strings.Contains(r.body, sample.field+" is required")
}

// report fails the test for any finding, and unless the harness has held every reply to the files.
func (s *sweep) report() {
	s.t.Helper()
	s.wantNone("broken requests that pass", s.passed)
	s.wantNone("valid requests that are refused", s.refused)
	s.t.Logf("%d replies were judged", s.replies.judged)
	atLeast(s.t, "replies that were judged", s.replies.judged, s.broken+s.valid)
	atMost(s.t, "misfits that were excused", s.replies.excused, 0)
}

func (s *sweep) wantNone(what string, findings []string) {
	s.t.Helper()
	shown := findings
	if *sweepOnly == "" {
		shown = findings[:min(len(findings), 60)]
	}
	if len(findings) > 0 {
		s.t.Errorf("%d %s:\n%s", len(findings), what, strings.Join(shown, "\n"))
	}
}

func TestSweepWithSpotnanasFiles(t *testing.T) {
	t.Parallel()
	s := newSweep(t, withFiles)
	if !*sweepAll {
		s.maxSamples = 60
	}
	for _, o := range s.operations() {
		s.run(o)
	}
	t.Logf("%d of %d operations answer (%d are declared), %d of them generated; %d broken and %d valid requests",
		s.answered, len(s.operations()), s.judge.declared, s.generated, s.broken, s.valid)
	equal(t, s.answered, len(s.operations()))
	if len(s.operations()) == len(s.judge.operations) {
		atLeast(t, "operations with state", s.answered-s.generated, 160)
	}
	s.report()
}

// breaksOpenPart reports whether a sample is broken in a part that our own shapes leave open, for its size.
// docs/reference/fidelity.md lists these parts.
func breaksOpenPart(o *operation, sample sample) bool {
	switch o.String() {
	case "POST /v2/hotel/search": // There are hundreds of amenities, and one that no hotel has gets a warning.
		return sample.field == "filters.amenities[0]" && sample.broken == "enum"
	case "POST /v2/hotel/validate-rebooking": // The sandbox reads only the id of this deprecated form of a user.
		return sample.broken != "" && inOldProfile.MatchString(sample.field)
	}
	return false
}

var inOldProfile = regexp.MustCompile(`^travelers\[0]\.(user|userBusinessInfo|travelerPersonalInfo)\.`)

func TestSweepWithOurOwnShapes(t *testing.T) {
	t.Parallel()
	s := newSweep(t, strict)
	s.skips = breaksOpenPart
	for _, o := range s.operations() {
		if s.hasState(o) && !strings.Contains(o.path, "/pnrs") {
			s.run(o)
		}
	}
	t.Logf("%d operations; %d broken and %d valid requests", s.answered, s.broken, s.valid)
	s.report()
}
