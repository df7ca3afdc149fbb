package reader

import (
	"strings"

	"github.com/expressc/expressc/internal/runtime/exchange"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// The sections that edition 3 added are checked, kept and written back. No
// address is ever opened, and no signature is verified.

func (r *reading) entryParser() *parser {
	p := r.newParser(&r.index)
	p.addresses, p.constants = true, true
	return p
}

// accept reports the fault or the departures of an entry, and whether it is sound.
func (r *reading) accept(e entry, p *parser) bool {
	if p.fault != "" {
		r.log.fail(e.place, p.fault)
		r.source.Remnants = append(r.source.Remnants, exchange.NewRemnant(nil, e.text))
		return false
	}
	r.log.depart(e.place, p.departed)
	return true
}

func (r *reading) readReferences() {
	p := r.entryParser()
	for _, e := range r.externals {
		var ref exchange.Reference
		p.parse(e.text, func() { ref = p.referenceEntry() })
		if r.index.elsewhere[ref.Name] {
			p.fail(ref.Name.String() + " is defined twice in the REFERENCE section")
		}
		sound := r.accept(e, p)
		if sound {
			r.source.References = append(r.source.References, ref)
			r.referenceLines = append(r.referenceLines, e.line)
		}
		// Written back without its entry, #12 only dangles, but @12 is a syntax error.
		if sound || ref.Name.Sigil == '#' && ref.Name.ID != 0 {
			r.index.elsewhere[ref.Name], r.highest = true, max(r.highest, ref.Name.ID)
		}
	}
}

func (p *parser) referenceEntry() (ref exchange.Reference) {
	numbered := false
	if ref.Name.Sigil = p.peek(); ref.Name.Sigil == '#' || ref.Name.Sigil == '@' {
		ref.Name.ID, numbered = p.instanceNumber()
	}
	if !numbered || ref.Name.ID == 0 {
		p.expected("a name such as #12 or @12")
	}
	if p.expect('=') {
		ref.Address = p.expectAddress()
	}
	p.end()
	return ref
}

func (p *parser) expectAddress() string {
	if p.next() == '<' {
		if v := p.address(); !v.IsUnread() {
			return v.Text()
		}
	}
	p.expected("a URI in angle brackets")
	return ""
}

func (r *reading) readAnchors() {
	p := r.entryParser()
	seen := map[string]bool{}
	for _, e := range r.anchors {
		var a exchange.Anchor
		p.parse(e.text, func() { a = p.anchorEntry() })
		if seen[a.Name] {
			p.fail("the anchor " + a.Name + " is defined twice")
		}
		if !r.accept(e, p) {
			continue
		}
		seen[a.Name], r.source.Anchors = true, append(r.source.Anchors, a)
		r.checkAnchor(a, e.place)
	}
	r.gather(p)
}

func (p *parser) anchorEntry() (a exchange.Anchor) {
	a.Name = p.expectAddress()
	if p.expect('=') {
		a.Items = append(a.Items, p.anchorItem())
	}
	for !p.stopped && p.takeByte('{') {
		if !startsName(p.next()) {
			p.expected("the name of a tag")
		}
		if a.Tags = append(a.Tags, strings.Clone(p.name())); p.expect(':') {
			a.Items = append(a.Items, p.anchorItem())
		}
		p.expect('}')
	}
	p.end()
	return a
}

func (p *parser) anchorItem() impl.Value {
	p.next()
	v := p.value(nil, 0)
	if v.IsUnread() {
		p.expected("a value")
	}
	return v.Clone()
}

// readSignature reads the base64 text that follows the keyword.
func (o *outline) readSignature(at place) {
	if !o.takeByte(';') { // the standard shows both forms
		o.at = pastSpace(o.text, o.at)
	}
	content, _, closed := strings.Cut(o.text[o.at:], ";")
	if o.at += len(content); closed {
		o.at++
	}
	content = strings.Join(strings.Fields(content), "")
	end := len(content) - len("ENDSEC")
	if !closed || end < 0 || match(content, end, "ENDSEC") < 0 || !isBase64(content) {
		o.discard(at, "a SIGNATURE section must hold base64 text and end with ENDSEC;")
		return
	}
	o.source.Signatures = append(o.source.Signatures, strings.Clone(content[:end]))
}

func isBase64(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= 0x7f || r == '_' || !inName[r] && !strings.ContainsRune("+/=", r) })
}
