// Package goname decides what generated Go calls things. A resolved model goes
// in; out come the names of its types, constants, fields and methods, with every
// clash settled by rules that do not depend on the order of declarations.
//
// Each thing has a list of names that it would take, and they choose in rounds.
// In each round a thing asks for its next name, and gets it if that is free and
// no other asks for it too. One that runs out adds underscores to its last name.
// In a package, these choose one after the other:
//
//	the schema's descriptor          Schema
//	entity or type a_b of schema s   AB, A_b, S_AB, S_A_b
//	the interface of AB              AnyAB, Any_AB
//	item c_d of AB                   ABCD, AB_CD, AB_C_d
//
// In a struct, these do:
//
//	the getter of c_d, declared by AB             GetCD, GetAB_CD, GetAB_C_d
//	explicit attribute c_d, first declared by AB  CD, C_d, AB_CD, AB_C_d
//	a derived or inverse attribute                the same
//
// A getter has one name throughout a package. Where some entity inherits two
// getters of one name, that of an explicit attribute keeps it against a derived
// or inverse one, and otherwise the one that more entities have. At a tie both
// lose it. A method never takes a name that means something to the standard
// library, such as String, Error or MarshalJSON.
package goname
