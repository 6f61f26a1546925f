package sliceutil

import (
	"encoding/json"
	"slices"
	"testing"
)

func isEven(n int) bool { return n%2 == 0 }

func TestAnEmptyResultIsAListInJSON(t *testing.T) {
	for name, result := range map[string]any{"Map": Map(nil, isEven), "Filter": Filter([]int{1}, isEven)} {
		if got, _ := json.Marshal(result); string(got) != "[]" {
			t.Errorf("%s gives %s, want []", name, got)
		}
	}
}

func TestTheArgumentStaysAsItIs(t *testing.T) {
	numbers := []int{3, 2, 3, 4}
	for name, c := range map[string]struct{ got, want []int }{
		"Filter":       {Filter(numbers, isEven), []int{2, 4}},
		"SortedSet":    {SortedSet(numbers), []int{2, 3, 4}},
		"Take":         {Take(numbers, 9), []int{3, 2, 3, 4}},
		"the argument": {numbers, []int{3, 2, 3, 4}},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("%s is %v, want %v", name, c.got, c.want)
		}
	}
}
