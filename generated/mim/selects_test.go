package mim_test

import (
	"testing"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/generated/mim"
	"github.com/expressc/expressc/internal/testutil/moduletest"
)

func TestSelects(t *testing.T) {
	moduletest.RunSelects(t, mim.Schema, "mim",
		// 1288
		moduletest.Select[mim.MriAliasableItem]{
			Name: "mri_aliasable_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.MriAliasableItem{
				&mim.ApprovalStatus{}, &mim.Contract{}, &mim.Organization{}, &mim.SecurityClassification{},
				&mim.SecurityClassificationLevel{},
			},
			Hold: func(x mim.MriAliasableItem) express.Instance {
				return &mim.AppliedIdentificationAssignment{Items: []mim.IdentificationItem{x}}
			},
		},
		moduletest.Select[mim.MriApprovalItem]{
			Name: "mri_approval_item", Attribute: "items", Stranger: &mim.ApprovalStatus{},
			Members: []mim.MriApprovalItem{&mim.Certification{}, &mim.Contract{}},
			Hold: func(x mim.MriApprovalItem) express.Instance {
				return &mim.AppliedApprovalAssignment{Items: []mim.ApprovalItem{x}}
			},
		},
		moduletest.Select[mim.MriAttributeLanguageItem]{
			Name: "mri_attribute_language_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.MriAttributeLanguageItem{
				&mim.AppliedOrganizationalProjectAssignment{}, &mim.Approval{}, &mim.ApprovalRelationship{},
				&mim.ApprovalStatus{}, &mim.Certification{}, &mim.CertificationType{}, &mim.Contract{},
				&mim.DateRole{}, &mim.DateTimeRole{}, &mim.IdentificationRole{}, &mim.OrganizationRelationship{},
				&mim.OrganizationalProject{}, &mim.OrganizationalProjectRelationship{},
				&mim.OrganizationalProjectRole{}, &mim.PersonAndOrganization{},
			},
			Hold: func(x mim.MriAttributeLanguageItem) express.Instance {
				return &mim.AttributeLanguageAssignment{Items: []mim.AttributeLanguageItem{x}}
			},
		},
		moduletest.Select[mim.MriDateAndTimeItem]{
			Name: "mri_date_and_time_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.MriDateAndTimeItem{
				&mim.AppliedOrganizationAssignment{}, &mim.AppliedPersonAndOrganizationAssignment{},
				&mim.AppliedSecurityClassificationAssignment{}, &mim.Certification{}, &mim.Contract{},
				&mim.SecurityClassification{},
			},
			Hold: func(x mim.MriDateAndTimeItem) express.Instance {
				return &mim.AppliedDateAndTimeAssignment{Items: []mim.DateAndTimeItem{x}}
			},
		},
		moduletest.Select[mim.MriDateItem]{
			Name: "mri_date_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.MriDateItem{
				&mim.AppliedOrganizationAssignment{}, &mim.AppliedPersonAndOrganizationAssignment{},
				&mim.AppliedSecurityClassificationAssignment{}, &mim.Certification{}, &mim.Contract{},
				&mim.SecurityClassification{},
			},
			Hold: func(x mim.MriDateItem) express.Instance {
				return &mim.AppliedDateAssignment{Items: []mim.DateItem{x}}
			},
		},
		moduletest.Select[mim.MriIdentificationItem]{
			Name: "mri_identification_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.MriIdentificationItem{
				&mim.ApprovalStatus{}, &mim.Contract{}, &mim.Organization{}, &mim.SecurityClassificationLevel{},
			},
			Hold: func(x mim.MriIdentificationItem) express.Instance {
				return &mim.AppliedIdentificationAssignment{Items: []mim.IdentificationItem{x}}
			},
		},
		moduletest.Select[mim.MriMultiLanguageAttributeItem]{
			Name: "mri_multi_language_attribute_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.MriMultiLanguageAttributeItem{
				&mim.AppliedOrganizationalProjectAssignment{}, &mim.Approval{}, &mim.ApprovalRelationship{},
				&mim.ApprovalStatus{}, &mim.Certification{}, &mim.CertificationType{}, &mim.Contract{},
				&mim.DateRole{}, &mim.DateTimeRole{}, &mim.IdentificationRole{}, &mim.OrganizationRelationship{},
				&mim.OrganizationalProject{}, &mim.OrganizationalProjectRelationship{},
				&mim.OrganizationalProjectRole{}, &mim.PersonAndOrganization{},
			},
			Hold: func(x mim.MriMultiLanguageAttributeItem) express.Instance {
				return &mim.MultiLanguageAttributeAssignment{Items: []mim.MultiLanguageAttributeItem{x}}
			},
		},
		moduletest.Select[mim.MriOrganizationItem]{
			Name: "mri_organization_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.MriOrganizationItem{
				&mim.AppliedIdentificationAssignment{}, &mim.AppliedSecurityClassificationAssignment{},
				&mim.Contract{},
			},
			Hold: func(x mim.MriOrganizationItem) express.Instance {
				return &mim.AppliedOrganizationAssignment{Items: []mim.OrganizationItem{x}}
			},
		},
		moduletest.Select[mim.MriPersonAndOrganizationItem]{
			Name: "mri_person_and_organization_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.MriPersonAndOrganizationItem{
				&mim.AppliedIdentificationAssignment{}, &mim.AppliedSecurityClassificationAssignment{},
				&mim.Contract{},
			},
			Hold: func(x mim.MriPersonAndOrganizationItem) express.Instance {
				return &mim.AppliedPersonAndOrganizationAssignment{Items: []mim.PersonAndOrganizationItem{x}}
			},
		},
		// 1295
		moduletest.Select[mim.Ap239PropsApprovalItem]{
			Name: "ap239_props_approval_item", Attribute: "items", Stranger: &mim.ApprovalStatus{},
			Members: []mim.Ap239PropsApprovalItem{
				&mim.GeneralProperty{}, &mim.GeneralPropertyRelationship{}, &mim.PropertyDefinition{},
				&mim.PropertyDefinitionRelationship{},
			},
			Hold: func(x mim.Ap239PropsApprovalItem) express.Instance {
				return &mim.AppliedApprovalAssignment{Items: []mim.ApprovalItem{x}}
			},
		},
		moduletest.Select[mim.Ap239PropsAttributeClassificationItem]{
			Name: "ap239_props_attribute_classification_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.Ap239PropsAttributeClassificationItem{
				&mim.ContextDependentUnit{}, &mim.ConversionBasedUnit{}, &mim.DerivedUnit{}, &mim.GeneralProperty{},
				&mim.GeneralPropertyRelationship{}, &mim.MeasureWithUnit{}, &mim.NamedUnit{},
				&mim.PropertyDefinition{}, &mim.PropertyDefinitionRelationship{},
				&mim.PropertyDefinitionRepresentation{}, &mim.Representation{}, &mim.RepresentationContext{},
				&mim.RepresentationItem{}, &mim.UncertaintyMeasureWithUnit{},
			},
			Hold: func(x mim.Ap239PropsAttributeClassificationItem) express.Instance {
				return &mim.AppliedAttributeClassificationAssignment{Items: []mim.AttributeClassificationItem{x}}
			},
		},
		moduletest.Select[mim.Ap239PropsAttributeLanguageItem]{
			Name: "ap239_props_attribute_language_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.Ap239PropsAttributeLanguageItem{
				&mim.GeneralProperty{}, &mim.GeneralPropertyRelationship{}, &mim.PropertyDefinition{},
				&mim.PropertyDefinitionRelationship{}, &mim.RepresentationItem{},
			},
			Hold: func(x mim.Ap239PropsAttributeLanguageItem) express.Instance {
				return &mim.AttributeLanguageAssignment{Items: []mim.AttributeLanguageItem{x}}
			},
		},
		moduletest.Select[mim.Ap239PropsClassificationItem]{
			Name: "ap239_props_classification_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.Ap239PropsClassificationItem{
				&mim.ContextDependentUnit{}, &mim.ConversionBasedUnit{}, &mim.DerivedUnit{}, &mim.GeneralProperty{},
				&mim.GeneralPropertyRelationship{}, &mim.MeasureWithUnit{}, &mim.NamedUnit{},
				&mim.PropertyDefinition{}, &mim.PropertyDefinitionRelationship{},
				&mim.PropertyDefinitionRepresentation{}, &mim.Representation{}, &mim.RepresentationContext{},
				&mim.RepresentationItem{}, &mim.UncertaintyMeasureWithUnit{},
			},
			Hold: func(x mim.Ap239PropsClassificationItem) express.Instance {
				return &mim.AppliedClassificationAssignment{Items: []mim.ClassificationItem{x}}
			},
		},
		moduletest.Select[mim.Ap239PropsDateAndTimeItem]{
			Name: "ap239_props_date_and_time_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.Ap239PropsDateAndTimeItem{
				&mim.GeneralProperty{}, &mim.GeneralPropertyRelationship{}, &mim.PropertyDefinition{},
				&mim.PropertyDefinitionRelationship{}, &mim.PropertyDefinitionRepresentation{},
				&mim.Representation{},
			},
			Hold: func(x mim.Ap239PropsDateAndTimeItem) express.Instance {
				return &mim.AppliedDateAndTimeAssignment{Items: []mim.DateAndTimeItem{x}}
			},
		},
		moduletest.Select[mim.Ap239PropsDateItem]{
			Name: "ap239_props_date_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.Ap239PropsDateItem{
				&mim.GeneralProperty{}, &mim.GeneralPropertyRelationship{}, &mim.PropertyDefinition{},
				&mim.PropertyDefinitionRelationship{}, &mim.PropertyDefinitionRepresentation{},
				&mim.Representation{},
			},
			Hold: func(x mim.Ap239PropsDateItem) express.Instance {
				return &mim.AppliedDateAssignment{Items: []mim.DateItem{x}}
			},
		},
		moduletest.Select[mim.Ap239PropsDocumentReferenceItem]{
			Name: "ap239_props_document_reference_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.Ap239PropsDocumentReferenceItem{
				&mim.GeneralProperty{}, &mim.GeneralPropertyRelationship{}, &mim.PropertyDefinition{},
				&mim.PropertyDefinitionRepresentation{}, &mim.Representation{}, &mim.RepresentationItem{},
			},
			Hold: func(x mim.Ap239PropsDocumentReferenceItem) express.Instance {
				return &mim.AppliedDocumentReference{Items: []mim.DocumentReferenceItem{x}}
			},
		},
		moduletest.Select[mim.Ap239PropsIdentificationItem]{
			Name: "ap239_props_identification_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.Ap239PropsIdentificationItem{
				&mim.GeneralProperty{}, &mim.GeneralPropertyRelationship{}, &mim.PropertyDefinition{},
				&mim.PropertyDefinitionRelationship{},
			},
			Hold: func(x mim.Ap239PropsIdentificationItem) express.Instance {
				return &mim.AppliedIdentificationAssignment{Items: []mim.IdentificationItem{x}}
			},
		},
		moduletest.Select[mim.Ap239PropsMultiLanguageAttributeItem]{
			Name: "ap239_props_multi_language_attribute_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.Ap239PropsMultiLanguageAttributeItem{
				&mim.GeneralProperty{}, &mim.GeneralPropertyRelationship{}, &mim.PropertyDefinition{},
				&mim.PropertyDefinitionRelationship{}, &mim.RepresentationItem{},
			},
			Hold: func(x mim.Ap239PropsMultiLanguageAttributeItem) express.Instance {
				return &mim.MultiLanguageAttributeAssignment{Items: []mim.MultiLanguageAttributeItem{x}}
			},
		},
		moduletest.Select[mim.Ap239PropsOrganizationItem]{
			Name: "ap239_props_organization_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.Ap239PropsOrganizationItem{
				&mim.GeneralProperty{}, &mim.GeneralPropertyRelationship{}, &mim.PropertyDefinition{},
				&mim.PropertyDefinitionRelationship{}, &mim.PropertyDefinitionRepresentation{},
				&mim.Representation{},
			},
			Hold: func(x mim.Ap239PropsOrganizationItem) express.Instance {
				return &mim.AppliedOrganizationAssignment{Items: []mim.OrganizationItem{x}}
			},
		},
		moduletest.Select[mim.Ap239PropsPersonAndOrganizationItem]{
			Name: "ap239_props_person_and_organization_item", Attribute: "items", Stranger: &mim.Product{},
			Members: []mim.Ap239PropsPersonAndOrganizationItem{
				&mim.GeneralProperty{}, &mim.GeneralPropertyRelationship{}, &mim.PropertyDefinition{},
				&mim.PropertyDefinitionRelationship{}, &mim.PropertyDefinitionRepresentation{},
				&mim.Representation{},
			},
			Hold: func(x mim.Ap239PropsPersonAndOrganizationItem) express.Instance {
				return &mim.AppliedPersonAndOrganizationAssignment{Items: []mim.PersonAndOrganizationItem{x}}
			},
		},
	)
}
