// Package certs is the certificate authority that --tls makes.
package certs

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"net"
	"sync"
	"time"

	"spotnana-sandbox/internal/store"
)

// owner is the name under which the authority's key is stored.
const owner = "tls-ca"

// An Authority signs a certificate for whatever name a client asks for. Its
// dates are in real time, since clients check them against their own clocks.
type Authority struct {
	certificate *x509.Certificate
	key         *ecdsa.PrivateKey

	mu     sync.Mutex
	leaves map[string]*tls.Certificate
}

// Open loads the authority from db, making it if there is none.
func Open(db *store.DB) (*Authority, error) {
	a := &Authority{leaves: map[string]*tls.Certificate{}}
	return a, db.Do(func(tx *store.Tx) (err error) {
		saved, found := tx.Keys().Get(owner)
		if !found {
			if saved, err = create(); err != nil {
				return err
			}
			tx.Keys().Put(saved)
		}
		a.certificate, err = x509.ParseCertificate(saved.Certificate)
		if err != nil || len(saved.Private) == 0 {
			return errors.New("the stored TLS authority is damaged. Restore the data folder, or start with a new one")
		}
		a.key, err = x509.ParseECPrivateKey(saved.Private[0])
		return err
	})
}

func create() (store.Keys, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return store.Keys{}, err
	}
	template := &x509.Certificate{
		Subject:               pkix.Name{CommonName: "spotnana-sandbox test CA " + rand.Text()[:6]},
		IsCA:                  true,
		BasicConstraintsValid: true,
		MaxPathLenZero:        true,
		KeyUsage:              x509.KeyUsageCertSign,
		NotBefore:             time.Now().Add(-24 * time.Hour),
		NotAfter:              time.Now().AddDate(10, 0, 0),
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	if err != nil {
		return store.Keys{}, err
	}
	private, err := x509.MarshalECPrivateKey(key)
	return store.Keys{Owner: owner, Private: [][]byte{private}, Certificate: certificate}, err
}

// PEM returns the authority's certificate, for clients to trust.
func (a *Authority) PEM() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: a.certificate.Raw})
}

// Certificate serves as tls.Config.GetCertificate.
func (a *Authority) Certificate(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
	const maxLeaves = 256 // clients choose the names
	local, _, _ := net.SplitHostPort(hello.Conn.LocalAddr().String())
	id := hello.ServerName + " " + local
	a.mu.Lock()
	defer a.mu.Unlock()
	if leaf := a.leaves[id]; leaf != nil {
		return leaf, nil
	}
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	// A client that dials an IP address sends no name, and may have come through a port mapping.
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: "spotnana-sandbox"},
		DNSNames:    []string{"localhost"},
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1), net.IPv6loopback},
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
		NotBefore:   time.Now().Add(-24 * time.Hour),
		NotAfter:    time.Now().AddDate(1, 0, 0),
	}
	if ip := net.ParseIP(local); ip != nil {
		template.IPAddresses = append(template.IPAddresses, ip)
	}
	if hello.ServerName != "" {
		template.DNSNames = append(template.DNSNames, hello.ServerName)
	}
	der, err := x509.CreateCertificate(rand.Reader, template, a.certificate, &key.PublicKey, a.key)
	if err != nil {
		return nil, err
	}
	if len(a.leaves) >= maxLeaves {
		clear(a.leaves)
	}
	a.leaves[id] = &tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key}
	return a.leaves[id], nil
}
