package express_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
)

// racks returns a model of two racks that break a rule, which an erratum corrects.
func racks() *express.Model {
	schema, err := expressc.Loader{Errata: []string{"store.errata"}, Overlay: map[string][]byte{
		"store.exp":    []byte("SCHEMA store; ENTITY rack; depth : REAL; WHERE wr1 : depth > 0.0; END_ENTITY; END_SCHEMA;"),
		"store.errata": []byte("errata version 1\nrule: rack.wr1\nclass: defect\nreason: Wall racks are flat.\ncorrected: depth >= 0.0"),
	}}.Load("store.exp")
	if err != nil {
		log.Fatal(err)
	}
	model, err := part21.Read(strings.NewReader(`ISO-10303-21; HEADER; FILE_DESCRIPTION((''),'2;1');
		FILE_NAME('','',(''),(''),'','',''); FILE_SCHEMA(('STORE')); ENDSEC;
		DATA; #1=RACK(0.); #2=RACK(-1.); ENDSEC; END-ISO-10303-21;`), schema)
	if err != nil {
		log.Fatal(err)
	}
	return model
}

func ExampleUseProfile() {
	report, err := racks().Validate(context.Background(), express.UseProfile(express.ProfileErrata))
	if err != nil {
		log.Fatal(err)
	}
	for _, finding := range report.Findings {
		fmt.Println(finding.Severity, finding)
	}
	fmt.Println(report.Findings[0].Erratum.Reason)
	// Output:
	// warning #1 where rack.wr1: the rule is FALSE (excused by the profile)
	// error #2 where rack.wr1: the rule is FALSE
	// Wall racks are flat.
}

func ExampleFilter() {
	counts := map[string]int{}
	report, err := racks().Validate(context.Background(), express.Filter(func(finding *express.Finding) bool {
		counts[finding.Rule]++
		return counts[finding.Rule] == 1 // keep the first of each rule
	}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(counts, len(report.Findings))
	// Output: map[rack.wr1:2] 1
}
