package token

import (
	"crypto/rsa"
	"strings"
	"sync"
)

// Bounds on a Cache. Decoded, a token takes about three times its length.
const (
	maxCachedBytes = 4 << 20 // of text, which is some 4,000 of Spotnana IdP's tokens
	longestCached  = 8 << 10
)

// A Cache remembers that an exact token text verified under an exact key, and nothing else.
// That the key is still published, and all that the claims say, is checked each time.
// Its zero value is empty, and a nil Cache remembers nothing.
type Cache struct {
	mu     sync.RWMutex
	tokens map[string]*decoded
	bytes  int
}

// get returns a token that has verified before, or nil.
func (c *Cache) get(raw string) *decoded {
	if c == nil {
		return nil
	}
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.tokens[raw]
}

// add notes that a token's signature holds under a key. Only such tokens come in, so junk pushes none out.
func (c *Cache) add(token *decoded, signer *rsa.PublicKey) {
	if c == nil || token.signer != nil || len(token.raw) > longestCached {
		return
	}
	kept := *token
	kept.raw = strings.Clone(token.raw) // it may be a slice of a large body
	kept.signer = signer

	c.mu.Lock()
	defer c.mu.Unlock()
	if c.tokens[kept.raw] != nil {
		return
	}
	if c.tokens == nil {
		c.tokens = map[string]*decoded{}
	}
	c.bytes += len(kept.raw)
	// Tokens are dropped in the map's random order. Dropping the oldest would miss every time when too many take turns.
	for raw := range c.tokens {
		if c.bytes <= maxCachedBytes {
			break
		}
		delete(c.tokens, raw)
		c.bytes -= len(raw)
	}
	c.tokens[kept.raw] = &kept
}
