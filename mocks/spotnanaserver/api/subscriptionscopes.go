package api

import (
	"fmt"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// This file checks a subscription's scopes, which say whose events it gets.

// subscriptionScope keeps a company admin from a subscription that gets events of companies which they may not reach.
func (r *Request) subscriptionScope(s store.Subscription) Scope {
	subscriber, _ := r.Tx.Companies().Get(s.Company)
	at := CompanyScope(subscriber)
	if r.checkScopes(s.Scopes) != nil {
		at.minLevel = TMCAdmin
	}
	return at
}

// checkScopes refuses scopes that name what does not exist, or that reach further than the caller.
func (r *Request) checkScopes(scopes [][]store.Predicate) error {
	for i, predicates := range scopes {
		for j, predicate := range predicates {
			for _, id := range predicate.Values {
				field := fmt.Sprintf("eventSource.scopes[%d].predicates[%d].values", i, j)
				if err := r.checkValue(field, predicate.Type, id); err != nil {
					return err
				}
			}
		}
		byCompany := slices.ContainsFunc(predicates, func(p store.Predicate) bool { return p.Type == store.OfCompany })
		if !byCompany && r.allowAnywhere(TMCAdmin) != nil {
			return refusal.RoleForbidden.Hint("eventSource.scopes[%d] takes all the orgs of a TMC, which only a TMC "+
				"admin may ask for. Use the type COMPANY, with the ids of the caller's own companies.", i)
		}
	}
	return nil
}

func (r *Request) checkValue(field, predicateType, id string) error {
	company, exists := r.Tx.Companies().Get(id)
	switch {
	case predicateType == store.OfCompany || !exists || company.TMC != r.Caller.TMC:
		_, err := r.companyToAdminister(field, id)
		return err
	case !company.IsTMC():
		return refusal.InvalidField(field, "has %s, which is an org and no TMC. For an org, the type is COMPANY.",
			company.Name)
	}
	return nil
}

func (r *Request) setScopes(s *store.Subscription, in subscriptionFields) error {
	if in.Source == nil {
		return nil
	}
	s.Scopes = sliceutil.Map(in.Source.Scopes, func(scope eventScope) []store.Predicate { return scope.Predicates })
	for _, predicate := range slices.Concat(s.Scopes...) {
		if predicate.Type == store.OfCompany && slices.Contains(predicate.Values, r.Caller.TMC) {
			r.Warn(refusal.InvalidRequest.Hint("A COMPANY predicate names the TMC, so it takes the TMC's own staff " +
				"and none of its orgs. For those, the type is BOOKING_TMC.").On("eventSource"))
		}
	}
	if err := r.checkScopes(s.Scopes); err != nil {
		return err
	}
	r.warnOfOtherCompanies(*s)
	return nil
}

// warnOfOtherCompanies warns of an org's subscription that gets the events of other companies.
func (r *Request) warnOfOtherCompanies(s store.Subscription) {
	isSubscriber := func(id string) bool { return id == s.Company }
	confines := func(p store.Predicate) bool {
		return p.Type == store.OfCompany && sliceutil.All(p.Values, isSubscriber)
	}
	i := slices.IndexFunc(s.Scopes, func(scope []store.Predicate) bool { return !slices.ContainsFunc(scope, confines) })
	if subscriber, _ := r.Tx.Companies().Get(s.Company); i >= 0 && !subscriber.IsTMC() {
		r.Warn(refusal.InvalidRequest.Hint("The subscriber is the org %s, but eventSource.scopes[%d] takes the "+
			"events of other companies. If that is meant, make their TMC the subscriber.",
			subscriber.Name, i).On("eventSource"))
	}
}
