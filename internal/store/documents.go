package store

import "encoding/json"

// A Document is JSON that the API stores and returns, and computes nothing from: a note, a favourite,
// a question, a company's setting, or what is known of an upload.
type Document struct {
	ID         string          `json:"id"`
	Collection string          `json:"collection"` // which of those it is
	OwnerKind  string          `json:"ownerKind"`
	OwnerID    string          `json:"ownerId"`
	Doc        json.RawMessage `json:"doc"`
}

func (d Document) index() index {
	return index{id: d.ID, terms: map[string]string{"collection": collectionTerm(d.Owner(), d.Collection)}}
}

func collectionTerm(owner Key, collection string) string { return owner.ID + " " + collection }

// Owner returns the company, user, trip or PNR that the document is kept for.
func (d Document) Owner() Key { return Key{d.OwnerKind, d.OwnerID} }

// Documents can be found by the kind of their owner, or with DocumentsOf.
func (tx *Tx) Documents() Table[Document] { return tableOf[Document](tx, "document") }

// DocumentsOf returns an owner's documents of one collection, oldest first.
func (tx *Tx) DocumentsOf(owner Key, collection string) []Document {
	return tx.Documents().Find("collection", collectionTerm(owner, collection))
}

// CountDocuments returns how many DocumentsOf would.
func (tx *Tx) CountDocuments(owner Key, collection string) int {
	return len(tx.Documents().IDs("collection", collectionTerm(owner, collection)))
}

// A File is the content of an upload. It has the id and the owner of its Document, and is
// kept apart from that so that listing documents reads no file.
type File struct {
	ID        string `json:"id"`
	OwnerKind string `json:"ownerKind"`
	OwnerID   string `json:"ownerId"`
	Content   []byte `json:"content"`
}

func (f File) index() index { return index{id: f.ID} }

// Owner returns the owner of the file's document.
func (f File) Owner() Key { return Key{f.OwnerKind, f.OwnerID} }

// Files can be found by the kind of their owner.
func (tx *Tx) Files() Table[File] { return tableOf[File](tx, "file") }
