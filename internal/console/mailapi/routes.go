// Package mailapi serves the mailbox under /control.
package mailapi

import (
	"net/http"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/schema"
)

// Routes returns the mail's part of the control API.
func Routes() []pipeline.Route {
	const noContent = http.StatusNoContent
	text, flag, count, only := schema.Text(), schema.Bool(), schema.Count(0), schema.Only
	otpQuery := only(schema.Fields{
		"email!": text, "wait": text, "from": text, "subject": text, "after": text, "pattern": text,
	})
	listQuery := only(schema.Fields{
		"to": text, "search": text, "q": text, "start": count, "limit": count, "brief": flag,
	})
	return []pipeline.Route{
		{
			On:      "GET /control/otp",
			Summary: "The code in the newest mail to an address",
			Query:   otpQuery,
			Reply:   otpReply{},
			Handle:  getOTP,
		},
		{
			On:      "GET /control/mail",
			Summary: "Mail, decoded, newest first",
			Query:   listQuery,
			Reply:   mailList{},
			Handle:  listMail,
		},
		{On: "DELETE /control/mail", Summary: "Delete all mail", Status: noContent, Handle: DeleteAll(noContent)},
		{On: "GET /control/mail/{id}", Summary: "One mail, decoded", Reply: decodedMail{}, Handle: WithMail(getMail)},
		{On: "DELETE /control/mail/{id}", Summary: "Delete one mail", Status: noContent, Handle: Delete(noContent)},
		{
			On:      "GET /control/mail/{id}/html",
			Summary: "Its HTML, made safe to frame",
			Reply:   pipeline.MediaType("text/html"),
			Handle:  WithMail(mailHTML),
		},
		{
			On:      "GET /control/mail/{id}/source",
			Summary: "Its source",
			Reply:   pipeline.MediaType("text/plain"),
			Handle:  WithMail(mailSource),
		},
		{
			On:      "GET /control/mail/{id}/parts/{index}",
			Summary: "One of its attachments",
			Reply:   pipeline.MediaType("*/*"),
			Handle:  WithMail(mailPart),
		},
	}
}
