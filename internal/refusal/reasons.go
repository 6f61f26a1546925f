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

// form is how a reason looks on the wire: status, code and message at the
// Spotnana server, and the RFC 6749 error everywhere else.
type form struct {
	status               int
	code, oauth, message string
}

const (
	unauthenticated = "USER_NOT_AUTHENTICATED"
	invalid         = "API_VALIDATION_FAILED"
	forbidden       = "FORBIDDEN"
	partnerError    = "PARTNER_ERROR"
	badToken        = "Access Token Invalid"
)

var forms = map[Reason]form{
	TokenMissing: {
		status: 401, code: unauthenticated, oauth: "invalid_token", message: badToken,
	},
	TokenInvalid: {
		status: 401, code: unauthenticated, oauth: "invalid_token", message: badToken,
	},
	TokenExpired: {
		status: 401, code: unauthenticated, oauth: "invalid_token", message: badToken,
	},
	TokenRevoked: {
		status: 401, code: unauthenticated, oauth: "invalid_token", message: badToken,
	},
	TenantHeaderMissing: {
		status: 400, code: invalid, oauth: "invalid_request", message: "A tenant header is missing",
	},
	WrongTenant: {
		status: 403, code: forbidden, oauth: "access_denied", message: "That belongs to another tenant",
	},
	RoleForbidden: {
		status: 403, code: forbidden, oauth: "access_denied", message: "The caller's role does not allow this",
	},
	InvalidRequest: {
		status: 400, code: invalid, oauth: "invalid_request", message: "The request is not valid",
	},
	Unsupported: {
		status: 400, code: invalid, oauth: "invalid_request", message: "The sandbox does not implement this",
	},
	UnknownField: {
		status: 400, code: invalid, oauth: "invalid_request", message: "Spotnana has no such field",
	},
	ReadOnlyField: {
		status: 400, code: invalid, oauth: "invalid_request", message: "The field is Spotnana's to set",
	},
	UnsupportedGrant: {
		status: 400, code: invalid, oauth: "unsupported_grant_type", message: "The grant type is not supported",
	},
	TooLarge: {
		status: 413, code: invalid, oauth: "invalid_request", message: "The request is too large",
	},
	BadCredentials: {
		status: 403, code: forbidden, oauth: "invalid_client", message: "The credentials are wrong",
	},
	RateLimited: {
		status: 429, code: "TOO_MANY_REQUESTS", oauth: "slow_down", message: "Too many requests",
	},
	UnknownDomain: {
		status: 400, code: "INVALID_EMAIL_DOMAIN", oauth: "invalid_request",
		message: "No organization has that email domain",
	},
	UnknownUser: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "There is no such user",
	},
	InactiveUser: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "The user is inactive",
	},
	AmbiguousUser: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "Several users match",
	},
	SharedEmails: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "This flow needs unique email addresses",
	},
	SSORequired: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "This organization uses single sign-on",
	},
	SSONotConfigured: {
		status: 400, code: invalid, oauth: "invalid_request", message: "This organization has no single sign-on",
	},
	SignUpDisabled: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "This organization has no self sign-up",
	},
	WeakPassword: {
		status: 400, code: invalid, oauth: "invalid_request", message: "The password is too short",
	},
	OTPWrong: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "The code is wrong",
	},
	OTPExpired: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "The code has expired",
	},
	OTPExhausted: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "Too many wrong codes",
	},
	OTPMissing: {
		status: 404, code: "NOT_FOUND", oauth: "not_found", message: "No code has arrived",
	},
	CodeInvalid: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "The code is not valid",
	},
	CodeExpired: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "The code has expired",
	},
	CodeUsed: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "The code was already used",
	},
	PKCEMismatch: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "The PKCE verifier is wrong",
	},
	RefreshInvalid: {
		status: 403, code: forbidden, oauth: "invalid_grant", message: "The refresh token is not valid",
	},
	RedirectNotAllowed: {
		status: 400, code: invalid, oauth: "invalid_request", message: "That redirect is not allowed",
	},
	OriginNotAllowed: {
		status: 403, code: forbidden, oauth: "access_denied", message: "That origin is not allowed",
	},
	LoginRequired: {
		status: 401, code: unauthenticated, oauth: "login_required", message: "Nobody is signed in",
	},
	PartnerRefused: {
		status: 403, code: forbidden, oauth: "access_denied", message: "The partner refused",
	},
	PartnerUnreachable: {
		status: 502, code: partnerError, oauth: "temporarily_unavailable", message: "The partner could not be reached",
	},
	PartnerBadReply: {
		status: 502, code: partnerError, oauth: "server_error", message: "The partner's reply is not usable",
	},
	PartnerUnsafe: {
		status: 502, code: partnerError, oauth: "server_error", message: "The partner took what it must refuse",
	},
	UpstreamFailed: {
		status: 502, code: "INTERNAL_SERVER_ERROR", oauth: "server_error", message: "A Spotnana service failed",
	},
	BadSignature: {
		status: 403, code: forbidden, oauth: "access_denied", message: "The signature does not verify",
	},
	UnknownKey: {
		status: 403, code: forbidden, oauth: "access_denied", message: "The signing key is unknown",
	},
	ClaimMismatch: {
		status: 403, code: forbidden, oauth: "access_denied", message: "A claim has the wrong value",
	},
	Replayed: {
		status: 403, code: forbidden, oauth: "access_denied", message: "That was already used",
	},
	NotFound: {
		status: 404, code: "NOT_FOUND", oauth: "not_found", message: "Not found",
	},
	NotVerified: {
		status: 409, code: "CONFLICT", oauth: "conflict", message: "The journal does not show what was expected",
	},
	Conflict: {
		status: 409, code: "CONFLICT", oauth: "conflict", message: "That conflicts with what exists",
	},
	IDInvalid: {
		status: 400, code: "SANDBOX_ID_INVALID", oauth: "invalid_request",
		message: "The id is not one that this step takes",
	},
	IDExpired: {
		status: 410, code: "SANDBOX_ID_EXPIRED", oauth: "invalid_request", message: "The search has expired",
	},
	IDUsed: {
		status: 409, code: "SANDBOX_ID_USED", oauth: "conflict", message: "That was already booked",
	},
	SoldOut: {
		status: 409, code: "SANDBOX_SOLD_OUT", oauth: "conflict", message: "That is no longer available",
	},
	CardUnusable: {
		status: 400, code: "SANDBOX_CARD_UNUSABLE", oauth: "invalid_request", message: "That card cannot pay for this",
	},
	CardDeclined: {
		status: 402, code: "SANDBOX_CARD_DECLINED", oauth: "access_denied", message: "The card was declined",
	},
	BookingPrevented: {
		status: 403, code: "SANDBOX_BOOKING_PREVENTED", oauth: "access_denied",
		message: "A policy prevents that booking",
	},
	UnknownRoute: {
		status: 404, code: "NOT_FOUND", oauth: "not_found", message: "There is no such route",
	},
	WrongMethod: {
		status: 405, code: "METHOD_NOT_ALLOWED", oauth: "invalid_request", message: "The route takes another method",
	},
	InternalOnly: {
		status: 403, code: forbidden, oauth: "access_denied", message: "Only another role may call this route",
	},
	HostNotAllowed: {
		status: 403, code: forbidden, oauth: "access_denied", message: "That host name is not allowed",
	},
	PublicURLMissing: {
		status: 400, code: invalid, oauth: "invalid_request", message: "The sandbox does not know its public URLs",
	},
	InvalidScenario: {
		status: 422, code: invalid, oauth: "invalid_scenario", message: "The scenario has faults",
	},
	ResetMeanwhile: {
		status: 409, code: "CONFLICT", oauth: "temporarily_unavailable", message: "The sandbox was reset meanwhile",
	},
	Generated: {
		status: 501, code: "INTERNAL_SERVER_ERROR", oauth: "server_error",
		message: "The reply is made up, and nothing happened",
	},
	Scripted: {
		status: 500, code: "INTERNAL_SERVER_ERROR", oauth: "server_error", message: "A rule made this reply",
	},
	InternalError: {
		status: 500, code: "INTERNAL_SERVER_ERROR", oauth: "server_error", message: "The sandbox failed",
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
