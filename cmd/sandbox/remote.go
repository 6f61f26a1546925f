package main

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
)

// A remote is a running sandbox's control API.
type remote struct{ url, token string }

// usualURL returns where serve would put the console, given the same variables.
func usualURL() string {
	_, host := variable("host")
	_, port := variable("port")
	_, listen := variable("listen")
	for pair := range strings.SplitSeq(listen, ",") {
		if address, ok := strings.CutPrefix(strings.TrimSpace(pair), role.Console+"="); ok {
			port = address[strings.LastIndexByte(address, ':')+1:]
		}
	}
	if net.ParseIP(host).IsUnspecified() {
		host = ""
	}
	return "http://" + net.JoinHostPort(cmp.Or(host, "127.0.0.1"), cmp.Or(port, strconv.Itoa(defaultPort)))
}

// A question asks a running sandbox, and returns the text to print.
type question func(cmd *cobra.Command, r remote, args []string) (string, error)

// remoteCommand returns a command with so many arguments, which asks a running sandbox and prints the answer.
func remoteCommand(use, short string, arguments int, ask question) *cobra.Command {
	var r remote
	cmd := &cobra.Command{
		Use: use, Short: short, Args: takes(arguments, arguments), PreRunE: fromEnvironment,
		RunE: func(cmd *cobra.Command, args []string) error {
			answer, err := ask(cmd, r, args)
			if err == nil {
				fmt.Println(answer)
			}
			return err
		},
	}
	r.addFlags(cmd)
	return cmd
}

func (r *remote) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&r.url, "url", usualURL(), "the console's `URL`")
	cmd.Flags().StringVar(&r.token, "control-token", "", "the sandbox's `TOKEN`, if it has one")
}

func healthCommand() *cobra.Command {
	ask := func(cmd *cobra.Command, r remote, _ []string) (string, error) {
		ctx, cancel := context.WithTimeout(cmd.Context(), 3*time.Second)
		defer cancel()
		var reply struct{ Status string }
		err := r.call(ctx, http.MethodGet, "health", nil, &reply)
		return reply.Status, err
	}
	return remoteCommand("health", "Exit 0 if a sandbox is up", 0, ask)
}

// call sends a request to the control API, by HTTPS if the sandbox turns out to serve that. It reads the answer into
// reply: as JSON, or as it is if reply is a *[]byte.
func (r remote) call(ctx context.Context, method, route string, body []byte, reply any) error {
	base := strings.TrimSuffix(strings.TrimSuffix(r.url, "/"), "/control")
	if !strings.Contains(base, "://") {
		base = "http://" + base
	}
	request, err := http.NewRequestWithContext(ctx, method, base+"/control/"+route, bytes.NewReader(body))
	if err != nil {
		return fmt.Errorf("--url %s is no URL: %w", r.url, err)
	}
	if r.token != "" {
		request.Header.Set("Authorization", "Bearer "+r.token)
	}
	// On this machine, a sandbox with --tls may have a CA of its own making.
	host := request.URL.Hostname()
	local := host == "localhost" || net.ParseIP(host).IsLoopback()
	client := http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: local}}}
	response, err := client.Do(request)
	if err != nil {
		return failure{fmt.Errorf("no sandbox answers at %s (%w). Start one, or give its console's URL with --url",
			base, errors.Unwrap(err))}
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	address, isPlain := strings.CutPrefix(base, "http://")
	if isPlain && bytes.Contains(answer, []byte("HTTP request to an HTTPS server")) {
		return remote{url: "https://" + address, token: r.token}.call(ctx, method, route, body, reply)
	}
	isYAML := strings.HasPrefix(response.Header.Get("Content-Type"), "application/yaml")
	if text, wantsText := reply.(*[]byte); wantsText && isYAML && err == nil {
		*text = answer
		return nil
	}
	message := schema.Parse(answer).Text("message")
	switch {
	case err == nil && response.StatusCode/100 == 2 && json.Unmarshal(answer, reply) == nil:
		return nil
	case message != "" && response.StatusCode == http.StatusBadRequest:
		return errors.New(message)
	case message != "":
		return failure{errors.New(message)}
	}
	return failure{fmt.Errorf("%s answered %s, and is not a sandbox's console. Give the console's URL with --url",
		base, response.Status)}
}
