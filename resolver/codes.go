package resolver

import "github.com/expressc/expressc/diag"

// The codes of the resolver's diagnostics. docs/diagnostics.md has an example of each.
const (
	codeAmbiguousAttribute   diag.Code = "ambiguous-attribute"
	codeAmbiguousItem        diag.Code = "ambiguous-item"
	codeAmbiguousSchema      diag.Code = "ambiguous-schema"
	codeArgumentCount        diag.Code = "argument-count"
	codeCycle                diag.Code = "definition-cycle"
	codeDuplicateItem        diag.Code = "duplicate-item"
	codeDuplicateName        diag.Code = "duplicate-name"
	codeDuplicatePartial     diag.Code = "duplicate-partial"
	codeDuplicateSchema      diag.Code = "duplicate-schema"
	codeEmptySelect          diag.Code = "empty-select"
	codeEmptyType            diag.Code = "empty-type"
	codeHiddenAttribute      diag.Code = "hidden-attribute"
	codeInheritanceCycle     diag.Code = "inheritance-cycle"
	codeInvalidAssignment    diag.Code = "invalid-assignment"
	codeInvalidBounds        diag.Code = "invalid-bounds"
	codeInvalidDirective     diag.Code = "invalid-directive"
	codeInvalidExtension     diag.Code = "invalid-extension"
	codeInvalidInterface     diag.Code = "invalid-interface"
	codeInvalidInverse       diag.Code = "invalid-inverse"
	codeInvalidRedeclaration diag.Code = "invalid-redeclaration"
	codeLooseRedeclaration   diag.Code = "loose-redeclaration"
	codeMisplaced            diag.Code = "misplaced"
	codeMissingReturn        diag.Code = "missing-return"
	codeNameClash            diag.Code = "name-clash"
	codeNonEntityItem        diag.Code = "non-entity-item"
	codeNotExtensible        diag.Code = "not-extensible"
	codeNotSubtype           diag.Code = "not-a-subtype"
	codeOperandType          diag.Code = "operand-type"
	codeSelectListsItself    diag.Code = "select-lists-itself"
	codeSuspectType          diag.Code = "suspect-type"
	codeTooComplex           diag.Code = "too-complex"
	codeTypeMismatch         diag.Code = "type-mismatch"
	codeUncertainAttribute   diag.Code = "uncertain-attribute"
	codeUnknownAttribute     diag.Code = "unknown-attribute"
	codeUnknownLabel         diag.Code = "unknown-type-label"
	codeUnknownName          diag.Code = "unknown-name"
	codeUnknownRoleString    diag.Code = "unknown-role-string"
	codeUnknownSchema        diag.Code = "unknown-schema"
	codeUnknownTypeString    diag.Code = "unknown-type-string"
	codeUnorderedItems       diag.Code = "unordered-items"
	codeWrongKind            diag.Code = "wrong-kind"
)

// The limits keep the size of a model, and the time to make it, in proportion to the input.
const (
	// maxChain bounds the supertypes of one entity, and the length of a chain
	// of underlying types, of BASED_ON and of nested selects.
	maxChain = 256
	// maxVisible bounds the sum, over all schemas, of the names that each interfaces.
	maxVisible = 2_000_000
	// maxOffers bounds the same sum with each name counted once for every clause that offers it.
	maxOffers = 10 * maxVisible
	// maxMembers bounds the sum, over all selects, of the types that each could admit.
	maxMembers = 2_000_000
	// maxSuggestions bounds the searches for a "did you mean" in a run, since each reads every name.
	maxSuggestions = 500
)
