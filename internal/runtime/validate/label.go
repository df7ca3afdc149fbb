package validate

import "github.com/expressc/expressc/internal/runtime/impl"

// Label returns what people call an instance, as in 2O2Fr$t4X7Zf8NOew3FLOH 'Wall-001',
// or "" if it has neither an identifier nor a name.
func Label(o *impl.Object) string {
	id, name := identifierOf(o), textOf(o, "name")
	switch {
	case id == "" && name == "":
		return ""
	case id == "" || id == name:
		return "'" + shorten(name) + "'"
	case name == "":
		return "'" + shorten(id) + "'"
	}
	return shorten(id) + " '" + shorten(name) + "'"
}

func identifierOf(o *impl.Object) string {
	if id := textOf(o, "globalid"); id != "" {
		return id
	}
	return textOf(o, "id")
}

// textOf returns an explicit attribute that holds a string, unless that is one
// of the ways in which exporters say nothing.
func textOf(o *impl.Object, key string) string {
	parameters := o.Shape().Parameters
	for i := range parameters {
		if parameters[i].Current.Key != key {
			continue
		}
		if v := o.Get(&parameters[i]); v.Kind() == impl.KindString && v.Text() != "" && v.Text() != " " && v.Text() != "NONE" {
			return v.Text()
		}
	}
	return ""
}

func shorten(text string) string {
	const shown = 80
	count := 0
	for i := range text {
		if count++; count > shown {
			return text[:i] + "..."
		}
	}
	return text
}
