package pipeline

import (
	"net"
	"net/http"
	"strconv"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/scenario/rules"
)

// breakConnection carries out a fault in place of sending the reply.
func breakConnection(c *Call, control *http.ResponseController) {
	switch c.rules.fault {
	case "hang":
		instance.Sleep(c.Ctx, rules.LongestHang)
	case "truncate":
		c.Header().Set("Content-Length", strconv.Itoa(max(1, len(c.reply))))
		c.writer.WriteHeader(c.status)
		_, _ = c.writer.Write(c.reply[:len(c.reply)/2])
		_ = control.Flush()
	}
	conn, _, err := control.Hijack()
	if err != nil {
		return // the client has gone
	}
	switch c.rules.fault {
	case "garbage":
		_, _ = conn.Write([]byte("\x00\xff\xfe this is not HTTP \x01\x02\r\n\r\n"))
	case "reset", "hang":
		ResetConnection(conn)
	}
	_ = conn.Close()
}

// ResetConnection closes a connection with a TCP reset.
func ResetConnection(conn net.Conn) {
	type wrapper interface{ NetConn() net.Conn } // as a TLS connection is
	for outer, ok := conn.(wrapper); ok; outer, ok = conn.(wrapper) {
		conn = outer.NetConn()
	}
	if tcp, ok := conn.(interface{ SetLinger(int) error }); ok {
		_ = tcp.SetLinger(0) // without it the close is an orderly one, which will do
	}
	_ = conn.Close()
}
