package goname

import (
	"cmp"
	"slices"
)

// A Scope is a set of names that must differ.
type Scope map[string]bool

// A Claim lists the names that one thing would take, best first.
type Claim []string

// Settle gives each claim a free name, and adds those to the scope. In each
// round every open claim asks for its next name, and gets it unless another asks
// for the same. A claim that runs out has underscores added to its last name.
func (s Scope) Settle(claims []Claim) []string {
	names := make([]string, len(claims))
	open := make([]int, len(claims))
	for i := range open {
		open[i] = i
	}
	var spent []int
	for round := 0; len(open) > 0; round++ {
		askers := make(map[string]int, len(open))
		for _, i := range open {
			askers[claims[i][round]]++
		}
		open = slices.DeleteFunc(open, func(i int) bool {
			switch name := claims[i][round]; {
			case askers[name] == 1 && !s[name]:
				names[i], s[name] = name, true
			case round == len(claims[i])-1:
				spent = append(spent, i)
			default:
				return false
			}
			return true
		})
	}
	slices.SortFunc(spent, func(a, b int) int { return cmp.Or(slices.Compare(claims[a], claims[b]), a-b) })
	for _, i := range spent {
		name := claims[i][len(claims[i])-1]
		for s[name] {
			name += "_"
		}
		names[i], s[name] = name, true
	}
	return names
}
