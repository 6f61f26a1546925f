package mailbox

import (
	"bufio"
	"context"
	"crypto/tls"
	"net"
	"time"
)

// helloWithin is how long a new connection is watched for the start of a TLS handshake. A client of plain
// SMTP says nothing until it is greeted, so silence is the only sign of one, and it waits this long.
const helloWithin = 500 * time.Millisecond

// A tlsListener gives a *tls.Conn for each client that begins with TLS (RFC 8314), and a plain one for the others.
type tlsListener struct {
	net.Listener
	config   *tls.Config
	accepted chan accepted
	open     context.Context // ends when the listener is closed
	close    context.CancelFunc
}

type accepted struct {
	conn net.Conn
	err  error
}

func withImplicitTLS(inner net.Listener, config *tls.Config) net.Listener {
	l := &tlsListener{Listener: inner, config: config, accepted: make(chan accepted)}
	l.open, l.close = context.WithCancel(context.Background())
	go func() {
		for l.open.Err() == nil {
			if conn, err := inner.Accept(); err != nil {
				l.offer(accepted{err: err})
			} else {
				go func() { l.offer(accepted{conn: l.detect(conn)}) }()
			}
		}
	}()
	return l
}

// offer hands a connection or an error to Accept, unless the listener is closed first.
func (l *tlsListener) offer(a accepted) {
	select {
	case l.accepted <- a:
	case <-l.open.Done():
		if a.conn != nil {
			_ = a.conn.Close() // nothing was said on it
		}
	}
}

func (l *tlsListener) Accept() (net.Conn, error) {
	select {
	case a := <-l.accepted:
		return a.conn, a.err
	case <-l.open.Done():
		return nil, net.ErrClosed
	}
}

func (l *tlsListener) Close() error {
	l.close()
	return l.Listener.Close()
}

func (l *tlsListener) detect(conn net.Conn) net.Conn {
	const handshakeRecord = 0x16
	buffered := bufferedConn{Conn: conn, reader: bufio.NewReader(conn)}
	// A connection that has broken fails again at its next use.
	_ = conn.SetReadDeadline(time.Now().Add(helloWithin))
	first, err := buffered.reader.Peek(1)
	_ = conn.SetReadDeadline(time.Time{})
	if err == nil && first[0] == handshakeRecord {
		return tls.Server(buffered, l.config)
	}
	return buffered
}

type bufferedConn struct {
	net.Conn
	reader *bufio.Reader
}

func (c bufferedConn) Read(p []byte) (int, error) { return c.reader.Read(p) }

// NetConn returns the connection beneath, which a scripted fault resets.
func (c bufferedConn) NetConn() net.Conn { return c.Conn }
