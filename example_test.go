package sandbox_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/url"

	sandbox "spotnana-sandbox"
)

// A client meets the built-in rate limit of three token requests a minute.
func Example() {
	s, err := sandbox.Start(context.Background(), sandbox.Options{Scenarios: []string{"rate-limit"}})
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()

	for range 4 {
		response, err := http.PostForm(s.URLs["spotnana-server"]+"/v2/auth/oauth2-token", url.Values{
			"grant_type":    {"client_credentials"},
			"client_id":     {"sandbox-backend"},
			"client_secret": {"sandbox-backend-secret"},
		})
		if err != nil {
			log.Print(err)
			return
		}
		response.Body.Close()
		fmt.Println(response.Status)
	}
	// Output:
	// 200 OK
	// 200 OK
	// 200 OK
	// 429 Too Many Requests
}
