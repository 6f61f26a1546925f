package site

import "testing"

func TestWhichHostsAreLocal(t *testing.T) {
	for host, want := range map[string]bool{
		"host.docker.internal": true, "Host.Containers.Internal.": true, "my_app": true, "app.localhost": true,
		"localhost.": true, "127.0.0.2": true, "::1": true,
		"10.0.0.1": false, "167772161": false, "0x0a000001": false, "localhost.example": false, "db.internal": false,
	} {
		if got := IsLocal(host); got != want {
			t.Errorf("IsLocal(%q) = %t, want %t", host, got, want)
		}
	}
}
