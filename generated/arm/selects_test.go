package arm_test

import (
	"testing"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/generated/arm"
	"github.com/expressc/expressc/internal/testutil/moduletest"
)

func TestSelects(t *testing.T) {
	moduletest.RunSelects(t, arm.Schema, "arm",
		// 1080
		moduletest.Select[arm.CharacterizedClassOfPhysicalObject]{
			Name: "characterized_class_of_physical_object", Attribute: "described_element", Stranger: &arm.Product{},
			Members: []arm.CharacterizedClassOfPhysicalObject{&arm.ClassOfActivity{}, &arm.ClassOfProduct{}},
			Hold: func(x arm.CharacterizedClassOfPhysicalObject) express.Instance {
				return &arm.AssignedProperty{DescribedElement: x}
			},
		},
		// 1126
		moduletest.Select[arm.DescriptiveOrNumerical]{
			Name: "descriptive_or_numerical", Attribute: "items", Stranger: &arm.StringRepresentationItem{},
			Members: []arm.DescriptiveOrNumerical{
				&arm.DescriptiveDocumentProperty{}, &arm.NumericalDocumentProperty{},
			},
			Hold: func(x arm.DescriptiveOrNumerical) express.Instance {
				return &arm.DocumentPropertyRepresentation{Items: []arm.DescriptiveOrNumerical{x}}
			},
		},
		moduletest.Select[arm.DocumentPropertyItem]{
			Name: "document_property_item", Attribute: "described_element", Stranger: &arm.Product{},
			Members: []arm.DocumentPropertyItem{&arm.DocumentDefinition{}, &arm.File{}},
			Hold: func(x arm.DocumentPropertyItem) express.Instance {
				return &arm.AssignedProperty{DescribedElement: x}
			},
		},
		// 1288
		moduletest.Select[arm.MriAliasIdentificationItem]{
			Name: "mri_alias_identification_item", Attribute: "items", Stranger: &arm.Product{},
			Members: []arm.MriAliasIdentificationItem{
				&arm.ApprovalStatus{}, &arm.Contract{}, &arm.Organization{}, &arm.SecurityClassification{},
			},
			Hold: func(x arm.MriAliasIdentificationItem) express.Instance {
				return &arm.AliasIdentification{Items: []arm.AliasIdentificationItem{x}}
			},
		},
		moduletest.Select[arm.MriApprovalItem]{
			Name: "mri_approval_item", Attribute: "items", Stranger: &arm.ApprovalStatus{},
			Members: []arm.MriApprovalItem{&arm.Certification{}, &arm.Contract{}},
			Hold: func(x arm.MriApprovalItem) express.Instance {
				return &arm.ApprovalAssignment{Items: []arm.ApprovalItem{x}}
			},
		},
		moduletest.Select[arm.MriDateOrDateTimeItem]{
			Name: "mri_date_or_date_time_item", Attribute: "items", Stranger: &arm.Product{},
			Members: []arm.MriDateOrDateTimeItem{
				&arm.Certification{}, &arm.Contract{}, &arm.OrganizationOrPersonInOrganizationAssignment{},
				&arm.SecurityClassificationAssignment{},
			},
			Hold: func(x arm.MriDateOrDateTimeItem) express.Instance {
				return &arm.DateOrDateTimeAssignment{Items: []arm.DateOrDateTimeItem{x}}
			},
		},
		moduletest.Select[arm.MriIdentificationItem]{
			Name: "mri_identification_item", Attribute: "items", Stranger: &arm.Product{},
			Members: []arm.MriIdentificationItem{
				&arm.ApprovalStatus{}, &arm.Contract{}, &arm.Organization{}, &arm.SecurityClassification{},
			},
			Hold: func(x arm.MriIdentificationItem) express.Instance {
				return &arm.IdentificationAssignment{Items: []arm.IdentificationItem{x}}
			},
		},
		moduletest.Select[arm.MriOrganizationOrPersonInOrganizationItem]{
			Name: "mri_organization_or_person_in_organization_item", Attribute: "items", Stranger: &arm.Product{},
			Members: []arm.MriOrganizationOrPersonInOrganizationItem{
				&arm.Contract{}, &arm.IdentificationAssignment{}, &arm.SecurityClassificationAssignment{},
			},
			Hold: func(x arm.MriOrganizationOrPersonInOrganizationItem) express.Instance {
				return &arm.OrganizationOrPersonInOrganizationAssignment{Items: []arm.OrganizationOrPersonInOrganizationItem{x}}
			},
		},
		moduletest.Select[arm.MriStringSelect]{
			Name: "mri_string_select", Attribute: "considered_instance", Stranger: &arm.Product{},
			Members: []arm.MriStringSelect{
				&arm.Approval{}, &arm.ApprovalRelationship{}, &arm.ApprovalStatus{}, &arm.Certification{},
				&arm.Contract{}, &arm.DateOrDateTimeAssignment{}, &arm.IdentificationAssignment{},
				&arm.OrganizationRelationship{}, &arm.PersonInOrganization{}, &arm.Project{},
				&arm.ProjectAssignment{}, &arm.ProjectRelationship{},
			},
			Hold: func(x arm.MriStringSelect) express.Instance {
				return &arm.LanguageIndication{ConsideredInstance: x}
			},
		},
		// 1295
		moduletest.Select[arm.Ap239PropsApprovalItem]{
			Name: "ap239_props_approval_item", Attribute: "items", Stranger: &arm.ApprovalStatus{},
			Members: []arm.Ap239PropsApprovalItem{
				&arm.AssignedProperty{}, &arm.IndependentProperty{}, &arm.IndependentPropertyRelationship{},
			},
			Hold: func(x arm.Ap239PropsApprovalItem) express.Instance {
				return &arm.ApprovalAssignment{Items: []arm.ApprovalItem{x}}
			},
		},
		moduletest.Select[arm.Ap239PropsClassificationItem]{
			Name: "ap239_props_classification_item", Attribute: "items", Stranger: &arm.Product{},
			Members: []arm.Ap239PropsClassificationItem{
				&arm.AssignedProperty{}, &arm.ContextDependentUnit{}, &arm.IndependentProperty{},
				&arm.IndependentPropertyRelationship{}, &arm.IndependentPropertyRepresentation{},
				&arm.PropertyRepresentation{}, &arm.Representation{}, &arm.RepresentationContext{},
				&arm.RepresentationItem{}, &arm.UncertaintyWithUnit{}, &arm.Unit{}, &arm.ValueWithUnit{},
			},
			Hold: func(x arm.Ap239PropsClassificationItem) express.Instance {
				return &arm.ClassificationAssignment{Items: []arm.ClassificationItem{x}}
			},
		},
		moduletest.Select[arm.Ap239PropsClassifiedAttributeSelect]{
			Name: "ap239_props_classified_attribute_select", Attribute: "classified_entity", Stranger: &arm.Product{},
			Members: []arm.Ap239PropsClassifiedAttributeSelect{
				&arm.AssignedProperty{}, &arm.ContextDependentUnit{}, &arm.IndependentProperty{},
				&arm.IndependentPropertyRelationship{}, &arm.IndependentPropertyRepresentation{},
				&arm.PropertyRepresentation{}, &arm.Representation{}, &arm.RepresentationContext{},
				&arm.RepresentationItem{}, &arm.UncertaintyWithUnit{}, &arm.Unit{}, &arm.ValueWithUnit{},
			},
			Hold: func(x arm.Ap239PropsClassifiedAttributeSelect) express.Instance {
				return &arm.AttributeClassification{ClassifiedEntity: []arm.ClassifiedAttributeSelect{x}}
			},
		},
		moduletest.Select[arm.Ap239PropsDateOrDateTimeItem]{
			Name: "ap239_props_date_or_date_time_item", Attribute: "items", Stranger: &arm.Product{},
			Members: []arm.Ap239PropsDateOrDateTimeItem{
				&arm.AssignedProperty{}, &arm.IndependentProperty{}, &arm.IndependentPropertyRelationship{},
				&arm.IndependentPropertyRepresentation{}, &arm.PropertyRepresentation{}, &arm.Representation{},
			},
			Hold: func(x arm.Ap239PropsDateOrDateTimeItem) express.Instance {
				return &arm.DateOrDateTimeAssignment{Items: []arm.DateOrDateTimeItem{x}}
			},
		},
		moduletest.Select[arm.Ap239PropsDocumentedElementSelect]{
			Name: "ap239_props_documented_element_select", Attribute: "is_assigned_to", Stranger: &arm.Product{},
			Members: []arm.Ap239PropsDocumentedElementSelect{
				&arm.AssignedProperty{}, &arm.IndependentProperty{}, &arm.IndependentPropertyRelationship{},
				&arm.IndependentPropertyRepresentation{}, &arm.PropertyRepresentation{}, &arm.Representation{},
				&arm.RepresentationItem{},
			},
			Hold: func(x arm.Ap239PropsDocumentedElementSelect) express.Instance {
				return &arm.DocumentAssignment{IsAssignedTo: x}
			},
		},
		moduletest.Select[arm.Ap239PropsIdentificationItem]{
			Name: "ap239_props_identification_item", Attribute: "items", Stranger: &arm.Product{},
			Members: []arm.Ap239PropsIdentificationItem{
				&arm.AssignedProperty{}, &arm.IndependentProperty{}, &arm.IndependentPropertyRelationship{},
			},
			Hold: func(x arm.Ap239PropsIdentificationItem) express.Instance {
				return &arm.IdentificationAssignment{Items: []arm.IdentificationItem{x}}
			},
		},
		moduletest.Select[arm.Ap239PropsOrganizationOrPersonInOrganizationItem]{
			Name: "ap239_props_organization_or_person_in_organization_item", Attribute: "items", Stranger: &arm.Product{},
			Members: []arm.Ap239PropsOrganizationOrPersonInOrganizationItem{
				&arm.AssignedProperty{}, &arm.IndependentProperty{}, &arm.IndependentPropertyRelationship{},
				&arm.IndependentPropertyRepresentation{}, &arm.PropertyRepresentation{}, &arm.Representation{},
			},
			Hold: func(x arm.Ap239PropsOrganizationOrPersonInOrganizationItem) express.Instance {
				return &arm.OrganizationOrPersonInOrganizationAssignment{Items: []arm.OrganizationOrPersonInOrganizationItem{x}}
			},
		},
		moduletest.Select[arm.Ap239PropsStringSelect]{
			Name: "ap239_props_string_select", Attribute: "considered_instance", Stranger: &arm.Product{},
			Members: []arm.Ap239PropsStringSelect{
				&arm.AssignedProperty{}, &arm.IndependentProperty{}, &arm.IndependentPropertyRelationship{},
				&arm.RepresentationItem{},
			},
			Hold: func(x arm.Ap239PropsStringSelect) express.Instance {
				return &arm.LanguageIndication{ConsideredInstance: x}
			},
		},
		// 1399
		moduletest.Select[arm.RepresentationProxySelect]{
			Name: "representation_proxy_select", Attribute: "item", Stranger: &arm.Product{},
			Hold: func(x arm.RepresentationProxySelect) express.Instance {
				return &arm.RepresentationProxyItem{Item: x}
			},
		},
	)
}
