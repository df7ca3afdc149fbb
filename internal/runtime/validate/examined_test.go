package validate_test

// An examination is one finding in a real file, worked through against the text
// of its rule and the records that the rule reads. Each turned out to be right.
type examination struct {
	schema, fault string
	file          string
	id            uint64 // 0 for a global rule
	blame         blame
	reason        string
}

// blame tells a mistake of an exporter from a rule that refuses sensible data.
type blame uint8

const (
	theData blame = iota
	theSchema
)

// examined has an entry for each rule that a real file breaks. It is model-labelled.
var examined = []examination{
	{"ap214e3", "application_protocol_definition_required.wr1", "as1-oc-214.stp", 0, theSchema,
		"The rule wants the schema name 'AUTOMOTIVE_DESIGN_LF'. The only definition, #1, has 'automotive_design'."},
	{"ap214e3", "product_requires_id_owner.wr1", "as1-oc-214.stp", 0, theData,
		"#36 puts the product #7 in the category 'part', and the file has no organization to own its id."},
	{"ap214e3", "subtype_mandatory_founded_item.wr1", "as1-oc-214.stp", 0, theSchema,
		"The rule allows three subtypes of founded_item. The schema has more, such as the presentation_style_assignment #6221."},
	{"ap214e3", "dependent_instantiable_measure_with_unit.wr1", "sg1-c5-214.stp", 0, theData,
		"Nothing refers to the plane_angle_measure_with_unit #14."},
	{"ap214e3", "structure dimensions", "dm1-id-214.stp", 25, theData,
		"NAMED_UNIT(#20) gives a value to what conversion_based_unit derives in this edition."},
	{"ap214e3", "structure products", "s1-c5-214.stp", 8, theData,
		"The products are (), and are declared SET [1:?]."},
	{"ap214e3", "founded_item.wr1", "dm1-id-214.stp", 321, theData,
		"Nothing refers to this presentation_style_assignment, so it has no users."},
	{"ap214e3", "measure_with_unit.wr1", "dm1-id-214.stp", 574, theData,
		"A POSITIVE_RATIO_MEASURE must have no dimensions, and its unit #573 is pounds per cubic inch."},
	{"ap214e3", "annotation_occurrence.wr2", "io1-cm-214.stp", 7490, theSchema,
		"#8840 uses it and must be an annotation_representation_select, a type that the long form does not declare."},
	{"ap214e3", "draughting_annotation_occurrence.wr7", "io1-cm-214.stp", 7490, theSchema,
		"The rule lacks a NOT: it asks for a text as the item of what is no text occurrence. The item #7440 is a polyline."},
	{"ap214e3", "draughting_annotation_occurrence.wr16", "io1-cm-214.stp", 7490, theData,
		"The width of the curve style #7470 is a bare POSITIVE_LENGTH_MEASURE, not a length_measure_with_unit."},
	{"ap214e3", "draughting_pre_defined_text_font.wr1", "io1-cm-214.stp", 7500, theData,
		"The name is 'ISO 3098-1 font A', and must be 'ISO 3098'."},

	{"ap203e2_mim_lf", "structure", "as1_pe_203.stp", 2878, theData,
		"The long form has no product_category_relationship."},
	{"ap203e2_mim_lf", "geometrically_bounded_surface_shape_representation.wr7", "as1_pe_203.stp", 838, theData,
		"Some geometric set must hold a surface. The only one, #769, holds seven trimmed curves."},
	{"ap203e2_mim_lf", "application_protocol_definition_required.wr1", "as1_pe_203.stp", 0, theData,
		"The only definition, #847, names the schema 'Configuration_control_3d_design_ed2_mim_lf', which is not the name in the rule."},

	{"ap209e2_mim_lf", "structure products", "ATS1Mod0-outresult.stp", 637538389, theData,
		"The products are (), and are declared SET [1:?]."},
	{"ap209e2_mim_lf", "geometric_representation_item.wr1", "ATS1Mod0-outresult.stp", 637538431, theData,
		"Through #637538430 and #637538429 the direction is in #637538427, whose context is parametric and not geometric."},
	{"ap209e2_mim_lf", "result_analysis_step.ur1", "ATS1Mod0-outresult.stp", 637538526, theData,
		"#637538518 has the same control, #637538515, and the same result, #637538519."},
	{"ap209e2_mim_lf", "representation_item.wr1", "ATS3Mod0-outresult.stp", 637538709, theData,
		"The point's only user is a surface_element_location, which is no item, so it is in no representation."},
	{"ap209e2_mim_lf", "application_protocol_definition_required.wr1", "ATS1Mod0-outresult.stp", 0, theData,
		"The only definition, #637538385, names AP203, and the rule wants AP209 or AP242."},
	{"ap209e2_mim_lf", "subtype_mandatory_shape_representation.wr1", "ATS1Mod0-outresult.stp", 0, theSchema,
		"The rule's list lacks point_representation. #637538249 is one, holds more than placements, and describes no shape aspect."},

	{"IFC4", "ifcownerhistory.correctchangeaction", "AC20-FZK-Haus.ifc", 12, theData,
		"The change action is ADDED, and there is no LastModifiedDate."},
	{"IFC4", "ifcshapemodel.wr11", "AC20-FZK-Haus.ifc", 15016, theData,
		"Both the product shape #15037 and the map #15244 use it, and no shape aspect does: TRUE XOR TRUE XOR FALSE."},
	{"IFC4", "ifcpositiveratiomeasure.wr1", "AC20-FZK-Haus.ifc", 15065, theData,
		"The value is IFCPOSITIVERATIOMEASURE(0.), and must be above 0."},
	{"IFC4", "ifcquantitylength.wr22", "AC20-FZK-Haus.ifc", 34642, theData,
		"The length is -0.2, and may not be negative."},
	{"IFC4", "ifctypeobject.namerequired", "AC20-FZK-Haus.ifc", 35265, theData,
		"The member type's Name is $."},
	{"IFC4", "structure relatedbuildingelement", "AC20-FZK-Haus.ifc", 77426, theData,
		"RelatedBuildingElement is $, and is not OPTIONAL in IFC4."},
	{"IFC4", "ifcrelspaceboundary.correctphysorvirt", "AC20-FZK-Haus.ifc", 77426, theData,
		"A VIRTUAL boundary needs a virtual element or an opening. It has no element, and TYPEOF(?) is empty."},
}
