package inventory

import (
	"hash/fnv"
	"math/rand/v2"
)

// seededRandom returns random numbers that depend on the parts alone, and are the same on every machine.
func seededRandom(parts ...string) *rand.Rand {
	hash := fnv.New64a()
	for _, part := range parts {
		hash.Write(append([]byte(part), 0))
	}
	return rand.New(rand.NewPCG(hash.Sum64(), 0))
}
