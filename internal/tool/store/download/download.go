// Package download fetches editions of the catalog into a store. It is the only
// package that uses the network.
package download

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/expressc/expressc/internal/tool/catalog"
)

// MirrorVariable names the environment variable that holds a mirror.
const MirrorVariable = "EXPRESSC_MIRROR"

// A Client downloads. It goes through the proxy that HTTPS_PROXY, HTTP_PROXY and NO_PROXY name.
type Client struct {
	// Mirror, if it is not empty, is a URL or a folder that holds SHA256.exp
	// for each copy. It takes the place of every address.
	Mirror    string
	UserAgent string
	// Pauses are the waits before the second try of an address, the third, and so on.
	Pauses []time.Duration
	// Patience is how long a server may stay silent.
	Patience time.Duration
	// Progress, if it is not nil, is told how many bytes have come.
	Progress func(edition *catalog.Edition, done, total int64)
}

// New returns the client that the environment asks for.
func New(userAgent string) *Client {
	return &Client{
		Mirror: os.Getenv(MirrorVariable), UserAgent: userAgent,
		Pauses: []time.Duration{500 * time.Millisecond, 2 * time.Second}, Patience: 30 * time.Second,
	}
}

// An Error says why no address gave an edition.
type Error struct {
	Edition *catalog.Edition
	Faults  []error // one for each address that was tried
}

func (e *Error) Error() string {
	text := "cannot download " + e.Edition.Name + ":"
	for _, fault := range e.Faults {
		text += "\n  " + fault.Error()
	}
	return text + "\nSet " + MirrorVariable + " to a mirror that has it, or put a copy into the store with: expressc schemas add FILE.exp"
}

// absent reports whether every address answered, and none had the file.
func (e *Error) absent() bool {
	return !slices.ContainsFunc(e.Faults, func(fault error) bool { return !errors.Is(fault, errAbsent) })
}

var (
	errAbsent    = errors.New("there is no such file")
	errWrongHash = errors.New("the file has the wrong SHA-256")
)

// passing marks a fault that another try may not meet.
type passing struct{ error }

func (p passing) Unwrap() error { return p.error }

// Fetch returns the bytes of an edition, checked against the catalog's hash,
// and the address that gave them.
func (c *Client) Fetch(ctx context.Context, edition *catalog.Edition) (content []byte, from string, err error) {
	failure := &Error{Edition: edition}
	for _, wanted := range edition.Copies {
		for _, address := range c.addresses(wanted) {
			content, err := c.FetchFrom(ctx, edition, wanted, address)
			if err == nil || ctx.Err() != nil {
				return content, redacted(address), err
			}
			failure.Faults = append(failure.Faults, fmt.Errorf("%s: %w", redacted(address), err))
		}
		// A file that was tampered with is to be reported, not made up for by a lesser copy.
		if errors.Is(errors.Join(failure.Faults...), errWrongHash) {
			break
		}
	}
	return nil, "", failure
}

func (c *Client) addresses(wanted catalog.Copy) []string {
	name := wanted.SHA256 + ".exp"
	if c.Mirror == "" {
		return wanted.Addresses
	}
	mirror, err := url.Parse(c.Mirror)
	switch {
	case err == nil && isWeb(c.Mirror):
		return []string{mirror.JoinPath(name).String()}
	case err == nil && mirror.Scheme == "file":
		return []string{filepath.Join(folderOf(mirror), name)}
	}
	return []string{filepath.Join(c.Mirror, name)}
}

// folderOf returns the path of a file URL, which on Windows has a slash before its drive.
func folderOf(mirror *url.URL) string {
	if rest := strings.TrimPrefix(mirror.Path, "/"); filepath.VolumeName(rest) != "" {
		return rest
	}
	return mirror.Path
}

func isWeb(address string) bool {
	scheme, _, _ := strings.Cut(strings.ToLower(address), "://")
	return scheme == "http" || scheme == "https"
}

// redacted hides the password and the query of a mirror, since messages end up in the logs of builds.
func redacted(address string) string {
	parsed, err := url.Parse(address)
	if err != nil || !isWeb(address) {
		return address
	}
	parsed.User, parsed.RawQuery = nil, ""
	return parsed.String()
}

// FetchFrom returns the bytes of one copy from one address. It tries again after a fault that may pass.
func (c *Client) FetchFrom(ctx context.Context, edition *catalog.Edition, wanted catalog.Copy, address string) ([]byte, error) {
	for try := 0; ; try++ {
		content, err := c.try(ctx, edition, wanted, address)
		if _, mayPass := errors.AsType[passing](err); !mayPass || ctx.Err() != nil {
			return content, err
		}
		if try == len(c.Pauses) {
			return nil, fmt.Errorf("%w (tried %d times)", err, try+1)
		}
		select {
		case <-time.After(c.Pauses[try]):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (c *Client) try(ctx context.Context, edition *catalog.Edition, wanted catalog.Copy, address string) ([]byte, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	silence := time.AfterFunc(c.Patience, func() { cancel(fmt.Errorf("no answer for %v", c.Patience)) })
	defer silence.Stop()

	body, err := c.open(ctx, address)
	if err != nil {
		return nil, err
	}
	defer func() { _ = body.Close() }() // nothing was written

	// The bytes stay in memory until they are checked, so a failure leaves nothing on disk.
	var content bytes.Buffer
	for err == nil && int64(content.Len()) <= wanted.Size {
		if c.Progress != nil {
			c.Progress(edition, int64(content.Len()), wanted.Size)
		}
		silence.Reset(c.Patience)
		_, err = io.CopyN(&content, body, 4<<10)
	}
	switch {
	case err == nil:
		return nil, fmt.Errorf("%w: it has more than the %d bytes that the catalog says", errWrongHash, wanted.Size)
	case !errors.Is(err, io.EOF) && isWeb(address):
		return nil, interrupted(ctx, err)
	case !errors.Is(err, io.EOF):
		return nil, err
	}
	if sum := sha256.Sum256(content.Bytes()); hex.EncodeToString(sum[:]) != wanted.SHA256 {
		return nil, fmt.Errorf("%w: its hash is %x, and the catalog says %s", errWrongHash, sum, wanted.SHA256)
	}
	return content.Bytes(), nil
}

func (c *Client) open(ctx context.Context, address string) (io.ReadCloser, error) {
	if !isWeb(address) {
		file, err := os.Open(address)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, errAbsent
		}
		return file, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("User-Agent", c.UserAgent)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, interrupted(ctx, err)
	}
	status := response.StatusCode
	if status == http.StatusOK {
		return response.Body, nil
	}
	_ = response.Body.Close() // the status says all
	err = fmt.Errorf("the server answers %d %s", status, http.StatusText(status))
	switch {
	case status == http.StatusNotFound || status == http.StatusGone:
		return nil, fmt.Errorf("%w (%d)", errAbsent, status)
	case status >= http.StatusInternalServerError || status == http.StatusTooManyRequests || status == http.StatusRequestTimeout:
		return nil, passing{err}
	}
	return nil, err
}

// interrupted returns the reason why a transfer broke off, without the URL that package http puts in.
func interrupted(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return passing{context.Cause(ctx)}
	}
	if fault, ok := errors.AsType[*url.Error](err); ok {
		err = fault.Err
	}
	return passing{err}
}
