package impl

// A typeSet is a set of TypeIDs.
type typeSet []uint64

func (s typeSet) has(id TypeID) bool {
	word := uint(id) >> 6
	return word < uint(len(s)) && s[word]>>(uint(id)&63)&1 != 0
}

func (s *typeSet) add(id TypeID) {
	for int(id>>6) >= len(*s) {
		*s = append(*s, 0)
	}
	(*s)[id>>6] |= 1 << (id & 63)
}

func (s typeSet) meets(other typeSet) bool {
	for i := range min(len(s), len(other)) {
		if s[i]&other[i] != 0 {
			return true
		}
	}
	return false
}
