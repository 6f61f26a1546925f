// Package role names the parts that the sandbox plays. The names are public:
// they appear in flags, scenario files and the journal.
package role

// The roles.
const (
	Console        = "console"
	SpotnanaServer = "spotnana-server"
	SpotnanaIdP    = "spotnana-idp"
	SpotnanaUI     = "spotnana-ui"
	PartnerServer  = "partner-server"
	PartnerIdP     = "partner-idp"
	Mailbox        = "mailbox"
)

// Callers that are no role, as the journal names them.
const (
	Browser = "browser"
	Client  = "client"
)

// All lists the roles in the order of their ports.
func All() []string {
	return []string{Console, SpotnanaServer, SpotnanaIdP, SpotnanaUI, PartnerServer, PartnerIdP, Mailbox}
}

// Scripted lists the roles that take rules.
func Scripted() []string { return All()[1:] }

// Signers lists the roles that have a signing key, the most urgent first.
func Signers() []string { return []string{SpotnanaIdP, PartnerServer, PartnerIdP} }
