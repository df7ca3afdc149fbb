package exchange

import "slices"

// A Header is part21.Header, which documents its fields.
type Header struct {
	Description         []string `json:"description"`
	ImplementationLevel string   `json:"implementation_level"`

	Name                string   `json:"name"`
	TimeStamp           string   `json:"time_stamp"`
	Author              []string `json:"author"`
	Organization        []string `json:"organization"`
	PreprocessorVersion string   `json:"preprocessor_version"`
	OriginatingSystem   string   `json:"originating_system"`
	Authorization       string   `json:"authorization"`

	Schemas []string `json:"schemas"`
}

// Clone returns a header that shares no list with h.
func (h Header) Clone() Header {
	for _, list := range []*[]string{&h.Description, &h.Author, &h.Organization, &h.Schemas} {
		*list = slices.Clone(*list)
	}
	return h
}

// The keywords of the header entities that every file has.
const (
	FileDescription = "FILE_DESCRIPTION"
	FileName        = "FILE_NAME"
	FileSchema      = "FILE_SCHEMA"
)

// A HeaderEntity maps an entity of the header schema to the fields of a Header.
type HeaderEntity struct {
	Keyword string
	Fields  []HeaderField
}

// A HeaderField is a string or a list of them.
type HeaderField struct {
	Name  string
	Width int
	Text  *string
	List  *[]string
}

// Entities returns the three required entities, whose fields point into h.
func (h *Header) Entities() []HeaderEntity {
	return []HeaderEntity{
		{FileDescription, []HeaderField{
			{"description", 256, nil, &h.Description},
			{"implementation_level", 256, &h.ImplementationLevel, nil},
		}},
		{FileName, []HeaderField{
			{"name", 256, &h.Name, nil},
			{"time_stamp", 256, &h.TimeStamp, nil},
			{"author", 256, nil, &h.Author},
			{"organization", 256, nil, &h.Organization},
			{"preprocessor_version", 256, &h.PreprocessorVersion, nil},
			{"originating_system", 256, &h.OriginatingSystem, nil},
			{"authorization", 256, &h.Authorization, nil},
		}},
		{FileSchema, []HeaderField{{"schema_identifiers", 1024, nil, &h.Schemas}}},
	}
}

// IsLevel reports whether some edition of Part 21 has that implementation level.
func IsLevel(level string) bool {
	return slices.Contains([]string{"1", "2", "2;1", "2;2", "3;1", "3;2", "4;1", "4;2", "4;3"}, level)
}
