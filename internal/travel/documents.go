package travel

import (
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
)

// Limits on stored documents. Together they bound the reply that lists a collection.
const (
	MaxDocumentBytes = 256 << 10
	MaxDocuments     = 200 // of one owner, in one collection
)

// SaveDocument adds a document, or replaces the one with its id.
func (c *Change) SaveDocument(document store.Document) error {
	if len(document.Doc) > MaxDocumentBytes {
		return refusal.TooLarge.Hint("This has %d KiB of JSON, but the sandbox stores at most %d KiB. Send less.",
			len(document.Doc)>>10, MaxDocumentBytes>>10)
	}
	isNew := !c.tx.Documents().Taken(document.ID)
	if isNew && c.tx.CountDocuments(document.Owner(), document.Collection) >= MaxDocuments {
		return refusal.Conflict.Hint("The %s %s has %d of these, which is all that the sandbox keeps. Delete some.",
			document.OwnerKind, document.OwnerID, MaxDocuments)
	}
	c.tx.Documents().Put(document)
	return nil
}

// SaveUpload adds a document with the content of its file. A PNR shows its own among its documents.
func (c *Change) SaveUpload(document store.Document, content []byte) error {
	if err := c.SaveDocument(document); err != nil {
		return err
	}
	c.tx.Files().Put(store.File{
		ID:        document.ID,
		OwnerKind: document.OwnerKind,
		OwnerID:   document.OwnerID,
		Content:   content,
	})
	return c.updateOwningPNR(document, func(stored booking.Record, env booking.Env) ([]booking.Step, error) {
		return booking.Attach(stored, env, document.Doc), nil
	})
}

// DeleteDocument removes a document that has no file.
func (c *Change) DeleteDocument(id string) { c.tx.Documents().Delete(id) }

// DeleteUpload undoes SaveUpload.
func (c *Change) DeleteUpload(document store.Document) error {
	c.DeleteDocument(document.ID)
	c.tx.Files().Delete(document.ID)
	return c.updateOwningPNR(document, func(stored booking.Record, env booking.Env) ([]booking.Step, error) {
		return booking.Detach(stored, env, document.ID), nil
	})
}

// updateOwningPNR does nothing for a document that is not a PNR's.
func (c *Change) updateOwningPNR(document store.Document, update PNRUpdate) error {
	if document.OwnerKind != store.PNRKind {
		return nil
	}
	pnr, exists := c.tx.PNRs().Get(document.OwnerID)
	if !exists {
		return refusal.NoSuchRecord(store.PNRKind, document.OwnerID)
	}
	_, err := c.UpdatePNR(pnr, update)
	return err
}
