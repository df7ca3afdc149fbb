package corpus

// An ExchangeFile is a file of the corpus's data folder, with its published counts.
type ExchangeFile struct {
	Path      string // below the folder "data"
	Schema    string // a file of the folder "long-forms"
	Instances int
	Complex   int
}

// ExchangeFiles lists all of the data folder.
var ExchangeFiles = []ExchangeFile{
	{"step/as1-oc-214.stp", "ap214e3.exp", 6425, 403},
	{"step/dm1-id-214.stp", "ap214e3.exp", 1189, 80},
	{"step/io1-cm-214.stp", "ap214e3.exp", 917, 25},
	{"step/sg1-c5-214.stp", "ap214e3.exp", 460, 4},
	{"step/s1-c5-214.stp", "ap214e3.exp", 198, 18},
	{"step/as1_pe_203.stp", "ap203e2_mim_lf.exp", 2881, 103},
	{"step/ATS1Mod0-outresult.stp", "ap209e2_mim_lf.exp", 235, 7},
	{"step/ATS3Mod0-outresult.stp", "ap209e2_mim_lf.exp", 1939, 6},
	{"step/ATS7Mod0-outresult.stp", "ap209e2_mim_lf.exp", 3583, 6},
	{"ifc/AC20-FZK-Haus.ifc", "IFC4.exp", 44249, 0},
	{"ifc/IfcOpenHouse_IFC4.ifc", "IFC4.exp", 2885, 0},
	{"ifc/duplex.ifc", "IFC2X3_TC1.exp", 38898, 0},
}
