package refusal

import (
	"maps"
	"slices"
)

// A Reason is the value of the Sandbox-Reason header.
type Reason string

// The reasons. The table below gives each its form on the wire.
const (
	TokenMissing        Reason = "token_missing"
	TokenInvalid        Reason = "token_invalid"
	TokenExpired        Reason = "token_expired"
	TokenRevoked        Reason = "token_revoked"
	TenantHeaderMissing Reason = "tenant_header_missing"
	WrongTenant         Reason = "wrong_tenant"
	RoleForbidden       Reason = "role_forbidden"
	InvalidRequest      Reason = "invalid_request"
	Unsupported         Reason = "unsupported"
	UnknownField        Reason = "unknown_field"
	ReadOnlyField       Reason = "read_only_field"
	UnsupportedGrant    Reason = "unsupported_grant"
	TooLarge            Reason = "too_large"
	BadCredentials      Reason = "bad_credentials"
	RateLimited         Reason = "rate_limited"
	UnknownDomain       Reason = "unknown_domain"
	UnknownUser         Reason = "unknown_user"
	InactiveUser        Reason = "inactive_user"
	AmbiguousUser       Reason = "ambiguous_user"
	SharedEmails        Reason = "shared_emails"
	SSORequired         Reason = "sso_required"
	SSONotConfigured    Reason = "sso_not_configured"
	SignUpDisabled      Reason = "signup_disabled"
	WeakPassword        Reason = "weak_password"
	OTPWrong            Reason = "otp_wrong"
	OTPExpired          Reason = "otp_expired"
	OTPExhausted        Reason = "otp_exhausted"
	OTPMissing          Reason = "otp_missing"
	CodeInvalid         Reason = "code_invalid"
	CodeExpired         Reason = "code_expired"
	CodeUsed            Reason = "code_used"
	PKCEMismatch        Reason = "pkce_mismatch"
	RefreshInvalid      Reason = "refresh_invalid"
	RedirectNotAllowed  Reason = "redirect_not_allowed"
	OriginNotAllowed    Reason = "origin_not_allowed"
	LoginRequired       Reason = "login_required"
	PartnerRefused      Reason = "partner_refused"
	PartnerUnreachable  Reason = "partner_unreachable"
	PartnerBadReply     Reason = "partner_bad_reply"
	PartnerUnsafe       Reason = "partner_unsafe"
	UpstreamFailed      Reason = "upstream_failed"
	BadSignature        Reason = "bad_signature"
	UnknownKey          Reason = "unknown_key"
	ClaimMismatch       Reason = "claim_mismatch"
	Replayed            Reason = "replayed"
	NotFound            Reason = "not_found"
	Conflict            Reason = "conflict"
	NotVerified         Reason = "not_verified"
	UnknownRoute        Reason = "unknown_route"
	WrongMethod         Reason = "wrong_method"
	InternalOnly        Reason = "internal_only"
	HostNotAllowed      Reason = "host_not_allowed"
	PublicURLMissing    Reason = "public_url_missing"
	InvalidScenario     Reason = "invalid_scenario"
	Generated           Reason = "generated"
	Scripted            Reason = "scripted"
	ResetMeanwhile      Reason = "reset_meanwhile"
	InternalError       Reason = "internal_error"
)

// The reasons of booking. Spotnana publishes no error codes for these, so their statuses and codes are ours.
const (
	IDInvalid        Reason = "id_invalid"
	IDExpired        Reason = "id_expired"
	IDUsed           Reason = "id_used"
	SoldOut          Reason = "sold_out"
	CardUnusable     Reason = "card_unusable"
	CardDeclined     Reason = "card_declined"
	BookingPrevented Reason = "booking_prevented"
)

// codes are how a refusal looks on the wire: a status and an errorCode at the
// Spotnana server, and an RFC 6749 error everywhere else.
type codes struct {
	status           int
	errorCode, oauth string
}

// The codes that several reasons share.
var (
	badToken     = codes{401, "USER_NOT_AUTHENTICATED", "invalid_token"}
	badRequest   = codes{400, "API_VALIDATION_FAILED", "invalid_request"}
	accessDenied = codes{403, "FORBIDDEN", "access_denied"}
	badGrant     = codes{403, "FORBIDDEN", "invalid_grant"}
	notFound     = codes{404, "NOT_FOUND", "not_found"}
	conflict     = codes{409, "CONFLICT", "conflict"}
	partnerError = codes{502, "PARTNER_ERROR", "server_error"}
	serverError  = codes{500, "INTERNAL_SERVER_ERROR", "server_error"}
)

// forms gives each reason its codes and its message.
var forms = map[Reason]struct {
	codes
	message string
}{
	TokenMissing:        {badToken, "Access Token Invalid"},
	TokenInvalid:        {badToken, "Access Token Invalid"},
	TokenExpired:        {badToken, "Access Token Invalid"},
	TokenRevoked:        {badToken, "Access Token Invalid"},
	TenantHeaderMissing: {badRequest, "A tenant header is missing"},
	WrongTenant:         {accessDenied, "That belongs to another tenant"},
	RoleForbidden:       {accessDenied, "The caller's role does not allow this"},
	InvalidRequest:      {badRequest, "The request is not valid"},
	Unsupported:         {badRequest, "The sandbox does not implement this"},
	UnknownField:        {badRequest, "Spotnana has no such field"},
	ReadOnlyField:       {badRequest, "The field is Spotnana's to set"},
	UnknownUser:         {badGrant, "There is no such user"},
	InactiveUser:        {badGrant, "The user is inactive"},
	AmbiguousUser:       {badGrant, "Several users match"},
	SharedEmails:        {badGrant, "This flow needs unique email addresses"},
	SSORequired:         {badGrant, "This organization uses single sign-on"},
	SSONotConfigured:    {badRequest, "This organization has no single sign-on"},
	SignUpDisabled:      {badGrant, "This organization has no self sign-up"},
	WeakPassword:        {badRequest, "The password is too short"},
	OTPWrong:            {badGrant, "The code is wrong"},
	OTPExpired:          {badGrant, "The code has expired"},
	OTPExhausted:        {badGrant, "Too many wrong codes"},
	OTPMissing:          {notFound, "No code has arrived"},
	CodeInvalid:         {badGrant, "The code is not valid"},
	CodeExpired:         {badGrant, "The code has expired"},
	CodeUsed:            {badGrant, "The code was already used"},
	PKCEMismatch:        {badGrant, "The PKCE verifier is wrong"},
	RefreshInvalid:      {badGrant, "The refresh token is not valid"},
	RedirectNotAllowed:  {badRequest, "That redirect is not allowed"},
	OriginNotAllowed:    {accessDenied, "That origin is not allowed"},
	PartnerRefused:      {accessDenied, "The partner refused"},
	PartnerBadReply:     {partnerError, "The partner's reply is not usable"},
	PartnerUnsafe:       {partnerError, "The partner took what it must refuse"},
	BadSignature:        {accessDenied, "The signature does not verify"},
	UnknownKey:          {accessDenied, "The signing key is unknown"},
	ClaimMismatch:       {accessDenied, "A claim has the wrong value"},
	Replayed:            {accessDenied, "That was already used"},
	NotFound:            {notFound, "Not found"},
	NotVerified:         {conflict, "The journal does not show what was expected"},
	Conflict:            {conflict, "That conflicts with what exists"},
	UnknownRoute:        {notFound, "There is no such route"},
	InternalOnly:        {accessDenied, "Only another role may call this route"},
	HostNotAllowed:      {accessDenied, "That host name is not allowed"},
	PublicURLMissing:    {badRequest, "The sandbox does not know its public URLs"},
	Scripted:            {serverError, "A rule made this reply"},
	InternalError:       {serverError, "The sandbox failed"},

	UnsupportedGrant: {
		codes{400, "API_VALIDATION_FAILED", "unsupported_grant_type"},
		"The grant type is not supported",
	},
	TooLarge:       {codes{413, "API_VALIDATION_FAILED", "invalid_request"}, "The request is too large"},
	BadCredentials: {codes{403, "FORBIDDEN", "invalid_client"}, "The credentials are wrong"},
	RateLimited:    {codes{429, "TOO_MANY_REQUESTS", "slow_down"}, "Too many requests"},
	UnknownDomain: {
		codes{400, "INVALID_EMAIL_DOMAIN", "invalid_request"},
		"No organization has that email domain",
	},
	LoginRequired:      {codes{401, "USER_NOT_AUTHENTICATED", "login_required"}, "Nobody is signed in"},
	PartnerUnreachable: {codes{502, "PARTNER_ERROR", "temporarily_unavailable"}, "The partner could not be reached"},
	UpstreamFailed:     {codes{502, "INTERNAL_SERVER_ERROR", "server_error"}, "A Spotnana service failed"},
	IDInvalid: {
		codes{400, "SANDBOX_ID_INVALID", "invalid_request"},
		"The id is not one that this step takes",
	},
	IDExpired:        {codes{410, "SANDBOX_ID_EXPIRED", "invalid_request"}, "The search has expired"},
	IDUsed:           {codes{409, "SANDBOX_ID_USED", "conflict"}, "That was already booked"},
	SoldOut:          {codes{409, "SANDBOX_SOLD_OUT", "conflict"}, "That is no longer available"},
	CardUnusable:     {codes{400, "SANDBOX_CARD_UNUSABLE", "invalid_request"}, "That card cannot pay for this"},
	CardDeclined:     {codes{402, "SANDBOX_CARD_DECLINED", "access_denied"}, "The card was declined"},
	BookingPrevented: {codes{403, "SANDBOX_BOOKING_PREVENTED", "access_denied"}, "A policy prevents that booking"},
	WrongMethod:      {codes{405, "METHOD_NOT_ALLOWED", "invalid_request"}, "The route takes another method"},
	InvalidScenario:  {codes{422, "API_VALIDATION_FAILED", "invalid_scenario"}, "The scenario has faults"},
	ResetMeanwhile:   {codes{409, "CONFLICT", "temporarily_unavailable"}, "The sandbox was reset meanwhile"},
	Generated: {
		codes{501, "INTERNAL_SERVER_ERROR", "server_error"},
		"The reply is made up, and nothing happened",
	},
}

// Names lists every reason, sorted.
func Names() []string {
	var names []string
	for _, reason := range slices.Sorted(maps.Keys(forms)) {
		names = append(names, string(reason))
	}
	return names
}
