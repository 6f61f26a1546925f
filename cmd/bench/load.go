package main

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/smtp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const connections = 16

// fetch returns the body of a reply that must be a success. It keeps no connection, which a restart would break.
func fetch(method, url string, header http.Header, body string) ([]byte, error) {
	return send(&http.Transport{DisableKeepAlives: true}, method, url, header, body)
}

func send(transport *http.Transport, method, url string, header http.Header, body string) ([]byte, error) {
	request, err := http.NewRequest(method, url, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	if header != nil {
		request.Header = header
	}
	response, err := (&http.Client{Transport: transport, Timeout: time.Minute}).Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	reply, err := io.ReadAll(response.Body)
	if response.StatusCode/100 != 2 {
		return nil, fmt.Errorf("%s %s answered %d: %s", method, url, response.StatusCode, reply)
	}
	return reply, err
}

var wrkRate = regexp.MustCompile(`Requests/sec:\s*([\d.]+)`)

// wrk returns requests a second. setUp is Lua that shapes the request. One refusal fails the run.
func (b *bench) wrk(d time.Duration, url, setUp string) (float64, error) {
	script := filepath.Join(b.dir, "request.lua")
	if err := os.WriteFile(script, []byte(setUp), 0o600); err != nil {
		return 0, err
	}
	args := []string{"-t1", "-c", strconv.Itoa(connections), "-d", strconv.Itoa(int(d.Seconds())), "-s", script, url}
	output, err := exec.CommandContext(b.ctx, "wrk", args...).CombinedOutput()
	rate := wrkRate.FindSubmatch(output)
	if err != nil || rate == nil || strings.Contains(string(output), "Non-2xx") {
		return 0, errors.Join(fmt.Errorf("wrk did not get only successes:\n%s", output), err)
	}
	return strconv.ParseFloat(string(rate[1]), 64)
}

// rate returns how many jobs a second some workers do. Each works while more
// returns true, which it calls once before each job.
func (b *bench) rate(workers int, work func(more func() bool) error) (float64, error) {
	var (
		jobs    atomic.Int64
		running sync.WaitGroup
	)
	errs, began := make([]error, workers), time.Now()
	more := func() bool {
		if time.Since(began) >= b.load {
			return false
		}
		jobs.Add(1)
		return true
	}
	for i := range workers {
		running.Go(func() { errs[i] = work(more) })
	}
	running.Wait()
	return float64(jobs.Load()) / time.Since(began).Seconds(), errors.Join(errs...)
}

// signRaw returns RS256 signatures a second, on all cores.
func (b *bench) signRaw() (float64, error) {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		return 0, err
	}
	return b.rate(runtime.NumCPU(), func(more func() bool) (err error) {
		for err == nil && more() {
			digest := sha256.Sum256([]byte(tokenForm))
			_, err = rsa.SignPKCS1v15(nil, key, crypto.SHA256, digest[:])
		}
		return err
	})
}

// greets returns nil if an SMTP server greets a client.
func greets(address string) error {
	client, err := smtp.Dial(address)
	if err != nil {
		return err
	}
	return client.Quit()
}

// sendMail returns messages a second. Each is about 1 KB, with a text and an HTML part that begin with opening.
func (b *bench) sendMail(s server, opening string) (float64, error) {
	words := opening + strings.Repeat("Your trip is booked, and the itinerary is in the portal.\r\n", 6)
	message := "From: Portal <portal@wayfare.example>\r\nTo: traveler@acme.example\r\n" +
		"Subject: Your trip\r\nDate: Mon, 13 Sep 2027 09:00:00 +0000\r\n" +
		"MIME-Version: 1.0\r\nContent-Type: multipart/alternative; boundary=part\r\n\r\n" +
		"--part\r\nContent-Type: text/plain; charset=utf-8\r\n\r\n" + words +
		"--part\r\nContent-Type: text/html; charset=utf-8\r\n\r\n<p>" + words + "</p>\r\n--part--\r\n"
	return b.rate(connections, func(more func() bool) error {
		client, err := smtp.Dial(s.smtp)
		if err != nil {
			return err
		}
		defer client.Close()
		for err == nil && more() {
			err = deliver(client, "Message-ID: <"+rand.Text()+"@wayfare.example>\r\n"+message)
		}
		return err
	})
}

func deliver(client *smtp.Client, message string) error {
	if err := errors.Join(client.Mail("portal@wayfare.example"), client.Rcpt("traveler@acme.example")); err != nil {
		return err
	}
	content, err := client.Data()
	if err != nil {
		return err
	}
	_, err = io.WriteString(content, message)
	return errors.Join(err, content.Close())
}
