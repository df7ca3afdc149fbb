package inspect

// The JSON form of these types is the command's contract: add fields, never rename one.
// A field marked "in detail" is filled only when one name is asked for.

type report struct {
	Schemas      []schema      `json:"schemas"`
	Entities     []entity      `json:"entities"`
	Selects      []selectType  `json:"selects"`
	Enumerations []enumeration `json:"enumerations"`
	Types        []definedType `json:"types"`
	Others       []other       `json:"others"`
}

type schema struct {
	Name       string   `json:"name"`
	File       string   `json:"file"`
	Line       int      `json:"line"`
	Root       bool     `json:"root"`
	ObjectID   string   `json:"object_id,omitempty"`
	Uses       []string `json:"uses"`
	References []string `json:"references"`
	Doc        string   `json:"doc,omitempty"`      // in detail
	Declares   []string `json:"declares,omitempty"` // in detail
	Chain      []link   `json:"chain,omitempty"`    // in detail
}

type declaration struct {
	Name   string `json:"name"`
	Schema string `json:"schema"`
	File   string `json:"file"`
	Line   int    `json:"line"`
	GoType string `json:"go_type,omitempty"`
	Doc    string `json:"doc,omitempty"`   // in detail
	Rules  []rule `json:"rules,omitempty"` // in detail
	// Visible has an entry for each name that a root has for the declaration, in detail.
	Visible []visibility `json:"visible,omitempty"`
}

type visibility struct {
	Root  string `json:"root"`
	Name  string `json:"name"`
	Chain []link `json:"chain"` // empty if the root declares it
}

// link is one USE or REFERENCE on the way from a root to a declaration.
type link struct {
	Schema    string `json:"schema"`
	Interface string `json:"interface"`
	From      string `json:"from"`
	Name      string `json:"name,omitempty"` // in From
	As        string `json:"as,omitempty"`
	File      string `json:"file"`
	Line      int    `json:"line"`
}

type entity struct {
	declaration
	Abstract    bool        `json:"abstract"`
	ShortName   string      `json:"short_name,omitempty"`
	GoInterface string      `json:"go_interface,omitempty"`
	Supertypes  []string    `json:"supertypes"`
	Subtypes    []string    `json:"subtypes"`
	Attributes  []attribute `json:"attributes"` // in Part 21 order
	Derive      []attribute `json:"derive,omitempty"`
	Inverse     []attribute `json:"inverse,omitempty"`
	Selects     []string    `json:"selects,omitempty"` // those that admit it, in detail
}

type attribute struct {
	Name         string   `json:"name"`
	Type         string   `json:"type"`
	Optional     bool     `json:"optional"`
	Derived      bool     `json:"derived"`
	Origin       string   `json:"origin"`
	OriginalName string   `json:"original_name,omitempty"`
	RedeclaredIn []string `json:"redeclared_in,omitempty"`
	For          string   `json:"for,omitempty"`
	GoName       string   `json:"go_name"`
	GoType       string   `json:"go_type,omitempty"` // of a field
}

type rule struct {
	Kind string `json:"kind"` // where, unique, subtype or rule, as a finding has it
	Name string `json:"name"`
	Text string `json:"text"`
}

type selectType struct {
	declaration
	extensibility
	GenericEntity bool     `json:"generic_entity"`
	Members       []string `json:"members"`
	AddedBy       []origin `json:"added_by,omitempty"` // one for each member, in detail
	Domain        []string `json:"domain,omitempty"`   // with nested selects opened, in detail
}

type enumeration struct {
	declaration
	extensibility
	Items   []string `json:"items"`
	AddedBy []origin `json:"added_by,omitempty"` // one for each item, in detail
}

type extensibility struct {
	Extensible bool   `json:"extensible"`
	BasedOn    string `json:"based_on,omitempty"`
	// Renames is set for a type whose underlying type is a select or enumeration with a name.
	Renames string `json:"renames,omitempty"`
}

type origin struct {
	Name   string `json:"name"`
	Schema string `json:"schema"`
	Type   string `json:"type"`
	GoName string `json:"go_name,omitempty"` // of an item's constant
}

type definedType struct {
	declaration
	Underlying string `json:"underlying"`
}

// other is a constant, a function, a procedure, a global rule or a subtype constraint.
type other struct {
	declaration
	Kind string `json:"kind"`
	Text string `json:"text,omitempty"` // in detail
}
