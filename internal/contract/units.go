package contract

import "spotnana-sandbox/internal/schema"

func legalEntity() fields {
	return fields{
		"externalId":                 text().Essential(),
		"registeredName":             text().Essential(),
		"registeredEmail":            text(),
		"dba":                        text().Essential(),
		"ein":                        text().Essential(),
		"phoneNumbers":               phones().Essential(),
		"ccEmailAddresses":           texts(),
		"bccEmailAddresses":          texts(),
		"isDelayedInvoicingEnabled":  schema.Bool().Essential(),
		"companySpecifiedAttributes": attributes(),
	}
}

// NewLegalEntity is the body that creates a legal entity.
func NewLegalEntity() *schema.Shape {
	entity := legalEntity()
	entity["name!"] = text().Essential()
	entity["address!"] = address().Essential()
	entity["billingCurrency!"] = currencyCode().Essential()
	return schema.Object(entity).Essential()
}

// LegalEntityUpdate is the body that replaces a legal entity. Spotnana's schema requires no field, but an update is
// the whole object.
func LegalEntityUpdate() *schema.Shape {
	entity := legalEntity()
	entity["id"] = uuid()
	entity["name"] = text().Essential()
	entity["address"] = address().Essential()
	entity["billingCurrency"] = currencyCode().Essential()
	entity["bookingTmcRef"] = reference()
	entity["expensePartnerConfig"] = expensePartner()
	return schema.Object(entity).
		WithRule(cannotBeLeftOut("name")).
		WithRule(cannotBeLeftOut("address")).
		WithRule(cannotBeLeftOut("billingCurrency")).
		Essential()
}

// cannotBeLeftOut is the rule that an update has a field which the record cannot do without.
func cannotBeLeftOut(name string) schema.Rule {
	return func(update schema.Doc) (field, problem string) {
		if !update.Has(name) {
			return name, "is left out, but an update is the whole object. GET it, change it, and PUT all of it."
		}
		return "", ""
	}
}

func office() fields {
	return fields{"name": text(), "externalId": text(), "taxId": text(), "address": address(), "latlng": coordinates()}
}

// NewOffice is the body that creates an office.
func NewOffice() *schema.Shape { return schema.Object(office()).Essential() }

// OfficeUpdate is the body that replaces an office.
func OfficeUpdate() *schema.Shape {
	all := office()
	all["id"] = uuid()
	return schema.Object(all).Essential()
}

// NewDepartment is the body that creates a department.
func NewDepartment() *schema.Shape {
	return schema.Object(fields{"name!": text(), "externalId": text()})
}

// DepartmentUpdate is the body that replaces a department.
func DepartmentUpdate() *schema.Shape {
	return schema.Object(fields{"id!": uuid(), "name!": text(), "externalId": text()})
}

// NewCostCenter is the body that creates a cost centre.
func NewCostCenter() *schema.Shape {
	return schema.Object(fields{"name!": text(), "externalId": text(), "numberOfEmployees": whole32()})
}

// CostCenterUpdate is the body that replaces a cost centre.
func CostCenterUpdate() *schema.Shape {
	return schema.Object(fields{"id!": textID(), "name!": text(), "externalId": text()})
}

// NewGrade is the body that creates a grade.
func NewGrade() *schema.Shape { return schema.Object(fields{"name!": text()}) }

// GradeUpdate is the body that renames a grade.
func GradeUpdate() *schema.Shape { return echoing(fields{"name!": text()}, []string{"id"}) }

func unitList(filter fields) fields {
	return fields{
		"searchText":        text(),
		"paginationParams!": schema.Only(paging()),
		"filters":           schema.List(schema.Only(filter)),
	}
}

// OfficeList is the body that lists offices.
func OfficeList() *schema.Shape {
	list := unitList(fields{
		"officeIds":      schema.List(uuid()),
		"legalEntityIds": schema.List(uuid()),
		"externalIds":    texts(),
		"countries":      schema.List(countryCode()),
	})
	list["sortParams"] = schema.Only(fields{
		"sortBy!":    oneOf("NAME LEGAL_ENTITY_NAME COUNTRY_CODE TAX_ID"),
		"sortOrder!": sortOrder(),
	})
	return schema.Only(list)
}

// DepartmentList is the body that lists departments.
func DepartmentList() *schema.Shape {
	return schema.Only(unitList(fields{"departmentIds": schema.List(uuid()), "externalIds": texts()}))
}

// CostCenterList is the body that lists cost centres.
func CostCenterList() *schema.Shape {
	return schema.Only(unitList(fields{"costCenterIds": schema.List(uuid()), "externalIds": texts()}))
}

// GradeList is the body that lists grades.
func GradeList() *schema.Shape {
	return schema.Only(unitList(fields{"gradeIds": schema.List(uuid())}))
}
