package impl

// Types is a set of TypeIDs.
type Types []uint64

// Has reports whether id is in the set.
func (s Types) Has(id TypeID) bool {
	word := uint(id) >> 6
	return word < uint(len(s)) && s[word]>>(uint(id)&63)&1 != 0
}

// HasAny reports whether any of ids is in the set.
func (s Types) HasAny(ids []TypeID) bool {
	for _, id := range ids {
		if s.Has(id) {
			return true
		}
	}
	return false
}

func (s *Types) add(id TypeID) {
	for int(id>>6) >= len(*s) {
		*s = append(*s, 0)
	}
	(*s)[id>>6] |= 1 << (id & 63)
}

func (s Types) meets(other Types) bool {
	for i := range min(len(s), len(other)) {
		if s[i]&other[i] != 0 {
			return true
		}
	}
	return false
}
