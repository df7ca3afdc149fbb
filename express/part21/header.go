package part21

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// A Header holds FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA. The other header
// entities of a file stay with its model, and are written back.
type Header struct {
	Description []string
	// ImplementationLevel is the edition and conformance class, such as "2;1".
	// The writer raises it to what the file's sections need.
	ImplementationLevel string

	Name                string
	TimeStamp           string // in ISO 8601; the writer never reads the clock
	Author              []string
	Organization        []string
	PreprocessorVersion string
	OriginatingSystem   string
	Authorization       string

	// Schemas may each have an object identifier in braces after the name. If
	// there are none, the writer names the roots of the model's schema.
	Schemas []string
}

// HeaderOf returns the header that a model was read with or given, or else the
// zero Header.
func HeaderOf(model *express.Model) Header { return sourceOf((*impl.Model)(model)).header.clone() }

// SetHeader gives a model the header that it will be written with.
func SetHeader(model *express.Model, header Header) {
	m := (*impl.Model)(model)
	changed := sourceOf(m)
	changed.header = header.clone()
	m.SetSource(&changed, m.Problems())
}

func (h Header) clone() Header {
	for _, list := range []*[]string{&h.Description, &h.Author, &h.Organization, &h.Schemas} {
		*list = slices.Clone(*list)
	}
	return h
}

const (
	fileDescription = "FILE_DESCRIPTION"
	fileName        = "FILE_NAME"
	fileSchema      = "FILE_SCHEMA"
)

// A headerEntity maps an entity of the header schema to the fields of a Header.
type headerEntity struct {
	keyword string
	fields  []headerField
}

// A headerField is a string or a list of them.
type headerField struct {
	name  string
	width int
	text  *string
	list  *[]string
}

func (h *Header) entities() []headerEntity {
	return []headerEntity{
		{fileDescription, []headerField{
			{"description", 256, nil, &h.Description},
			{"implementation_level", 256, &h.ImplementationLevel, nil},
		}},
		{fileName, []headerField{
			{"name", 256, &h.Name, nil},
			{"time_stamp", 256, &h.TimeStamp, nil},
			{"author", 256, nil, &h.Author},
			{"organization", 256, nil, &h.Organization},
			{"preprocessor_version", 256, &h.PreprocessorVersion, nil},
			{"originating_system", 256, &h.OriginatingSystem, nil},
			{"authorization", 256, &h.Authorization, nil},
		}},
		{fileSchema, []headerField{{"schema_identifiers", 1024, nil, &h.Schemas}}},
	}
}

// readStatement reads KEYWORD(parameters); without a schema.
func (o *outline) readStatement(text string) (statement, *parser) {
	var s statement
	p := newParser(o.limits, &index{})
	p.parse(text, func() {
		if s.keyword = p.upperName(p.keyword()); s.keyword == "" {
			p.expected("the name of an entity")
		}
		p.parameters(nil)
		p.end()
	})
	s.values = keep(p.values)
	return s, p
}

// readHeader reads the header section. Each of its faults is a warning.
func (o *outline) readHeader() {
	o.next()
	start := o.here()
	if !o.takeStatement("HEADER") {
		o.log.warn(start, "the header does not start with HEADER;")
	}
	o.noteDepartures(start)
	pending := o.source.header.entities()
	for !o.headerEnds() {
		at := o.here()
		if o.takeByte(';') {
			o.log.depart(at, straySemicolon)
			continue
		}
		o.at = o.recordEnd()
		pending = o.readHeaderEntity(o.text[at.offset:o.at], at, pending)
	}
	o.noteDepartures(o.here())
	for _, missing := range pending {
		o.log.warn(start, "the header has no "+missing.keyword)
	}
}

func (o *outline) headerEnds() bool {
	first := o.next()
	if first == 0 || o.takeStatement("ENDSEC") {
		return true
	}
	starts := func(word string) bool {
		end := match(o.text, o.at, word)
		return end >= 0 && (end == len(o.text) || !inName[o.text[end]])
	}
	if first == '#' || slices.ContainsFunc([]string{"DATA", "ANCHOR", "REFERENCE", closing}, starts) {
		o.log.warn(o.here(), "the HEADER section lacks its ENDSEC;")
		return true
	}
	return false
}

// readHeaderEntity returns the required entities that are still to come.
func (o *outline) readHeaderEntity(text string, at place, pending []headerEntity) []headerEntity {
	s, p := o.readStatement(text)
	o.log.depart(at, p.departed)
	i := slices.IndexFunc(pending, func(e headerEntity) bool { return e.keyword == s.keyword })
	switch {
	case i >= 0:
		if s.keyword < o.lastRequired { // their order is also that of the alphabet
			o.log.warn(at, s.keyword+" must come before "+o.lastRequired)
		}
		o.lastRequired = s.keyword
		if fault := pending[i].assign(s.values); p.fault == "" && fault != "" {
			o.log.warn(at, fault)
		}
		o.checkHeader(s.keyword, at)
		pending = slices.Delete(pending, i, i+1)
	case s.keyword == fileDescription || s.keyword == fileName || s.keyword == fileSchema:
		p.fail("there is a second " + s.keyword + ", which is ignored")
	case p.fault == "":
		o.source.headerExtra = append(o.source.headerExtra, s)
	}
	if p.fault != "" {
		o.log.warn(at, "in the header, "+p.fault)
		o.source.remnants = append(o.source.remnants, newRemnant(nil, text))
	}
	return pending
}

// assign takes what it can from the parameters, and returns their first fault.
func (e headerEntity) assign(values []impl.Value) (fault string) {
	if len(values) != len(e.fields) {
		fault = fmt.Sprintf("%s takes %d parameters, but has %d", e.keyword, len(e.fields), len(values))
	}
	for i, field := range e.fields[:min(len(values), len(e.fields))] {
		if wanted := field.assign(values[i]); fault == "" && wanted != "" {
			fault = fmt.Sprintf("%s of %s must be %s, but is %v", field.name, e.keyword, wanted, values[i])
		}
	}
	return fault
}

// assign stores the strings in v. If v does not fit, it returns what would.
func (f headerField) assign(v impl.Value) (wanted string) {
	items := []impl.Value{v}
	if v.Kind().IsAggregate() {
		items = items[:0]
		for i := range v.Len() {
			items = append(items, v.At(i))
		}
	}
	var texts []string
	for _, item := range items {
		if item.Kind() == impl.KindString {
			if texts = append(texts, item.Text()); utf8.RuneCountInString(item.Text()) > f.width {
				wanted = fmt.Sprintf("at most %d characters long", f.width)
			}
		}
	}
	if f.list == nil {
		if *f.text = strings.Join(texts, ", "); v.Kind() != impl.KindString {
			return "a string"
		}
	} else if *f.list = texts; !v.Kind().IsAggregate() || len(texts) != max(len(items), 1) {
		return "a list of one or more strings"
	}
	return wanted
}

var (
	knownLevel = regexp.MustCompile(`^(1|2|[23];[12]|4;[123])$`)
	timeStamp  = regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d([.,]\d+)?)?(Z|[-+]\d\d(:?\d\d)?)?$`)
)

func (o *outline) checkHeader(keyword string, at place) {
	switch h := &o.source.header; {
	case keyword == fileDescription && h.ImplementationLevel != "" && !knownLevel.MatchString(h.ImplementationLevel):
		o.log.warn(at, excerpt(h.ImplementationLevel)+" is not an implementation level of Part 21")
	case keyword == fileName && h.TimeStamp != "" && !timeStamp.MatchString(h.TimeStamp):
		o.log.warn(at, "the time stamp "+excerpt(h.TimeStamp)+" is not of the form 2026-01-31T23:59:59")
	case keyword == fileSchema:
		o.schemaPlace = at
		for _, identifier := range h.Schemas {
			if hasLower(schemaName(identifier)) {
				o.log.warn(at, "the schema name "+excerpt(schemaName(identifier))+" is not in upper case")
			}
			if strings.Contains(identifier, "{") {
				o.log.problems = append(o.log.problems, impl.Problem{
					Warning: true, Conforming: true, Line: at.line,
					Message: "the object identifier after " + printable(schemaName(identifier)) + " is ignored: schemas match by name",
				})
			}
		}
	}
}
