package pipeline

import (
	"net/http"

	"spotnana-sandbox/internal/refusal"
)

const exposedHeaders = refusal.ReasonHeader + ", " + refusal.HintHeader + ", " + WarningHeader + ", " +
	GeneratedHeader + ", Retry-After, WWW-Authenticate"

// allowOrigin lets any page read any reply, refusals too.
func allowOrigin(c *Call) {
	if origin := c.Request.Header.Get("Origin"); origin != "" && c.Header().Get("Access-Control-Allow-Origin") == "" {
		c.Header().Set("Access-Control-Allow-Origin", origin)
		c.Header().Set("Access-Control-Allow-Credentials", "true")
		c.Header().Set("Access-Control-Expose-Headers", exposedHeaders)
		c.Header().Add("Vary", "Origin")
	}
}

func preflight(c *Call) error {
	c.Header().Set("Access-Control-Allow-Methods", c.Request.Header.Get("Access-Control-Request-Method"))
	c.Header().Set("Access-Control-Allow-Headers", c.Request.Header.Get("Access-Control-Request-Headers"))
	c.Header().Set("Access-Control-Max-Age", "600")
	c.Entry.OurRoute = false
	return c.Empty(http.StatusNoContent)
}
