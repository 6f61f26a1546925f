package booking

import (
	"bytes"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/text/encoding/charmap"
)

const sampleNotice = "SAMPLE. Made by spotnana-sandbox for testing: nothing was booked, and nothing is owed."

// windows1252 encodes text for the fonts that every PDF reader has. What they lack becomes a question mark.
func windows1252(text string) string {
	var encoded []byte
	for _, letter := range strings.ReplaceAll(text, "→", "-") {
		b, known := charmap.Windows1252.EncodeRune(letter)
		if !known || b < ' ' {
			b = '?'
		}
		encoded = append(encoded, b)
	}
	return string(encoded)
}

// PDF draws invoices, each on a page of its own.
func PDF(invoices ...Invoice) ([]byte, error) {
	pdf := fpdf.New("P", "mm", "A4", "")
	pdf.SetCompression(false) // so that a test can find its text
	pdf.SetCatalogSort(true)
	pdf.SetMargins(20, 20, 20)
	pdf.SetTitle("Sample invoice", false)
	for _, invoice := range invoices {
		pdf.SetCreationDate(invoice.Issued)
		pdf.SetModificationDate(invoice.Issued)
		pdf.AddPage()
		invoice.drawHead(pdf)
		invoice.drawLines(pdf)
	}
	var file bytes.Buffer
	err := pdf.Output(&file)
	return file.Bytes(), err
}

func (i Invoice) drawHead(pdf *fpdf.Fpdf) {
	title := "Sample invoice "
	if i.sum().Total() < 0 {
		title = "Sample credit note "
	}
	pdf.SetFont("Helvetica", "B", 18)
	pdf.MultiCell(0, 12, title+i.Number, "", "L", false)
	pdf.SetFont("Helvetica", "", 10)
	pdf.SetFillColor(255, 243, 205)
	pdf.MultiCell(0, 9, sampleNotice, "", "L", true)
	pdf.Ln(5)
	facts := [][2]string{
		{"Date", i.Issued.Format(time.DateOnly)}, {"From", i.Seller}, {"To", i.Buyer},
		{"Traveller", i.Traveler}, {"Trip", i.Trip}, {"PNR", i.PNR},
	}
	for _, fact := range facts {
		pdf.Cell(25, 6, fact[0])
		pdf.MultiCell(0, 6, windows1252(fact[1]), "", "L", false)
	}
	pdf.Ln(5)
}

func (i Invoice) drawLines(pdf *fpdf.Fpdf) {
	const nameWidth, amountWidth, height = 80, 30, 8
	row := func(style, name string, amounts ...string) {
		pdf.SetFont("Helvetica", style, 10)
		left := pdf.GetX()
		pdf.SetX(left + nameWidth)
		for _, amount := range amounts {
			pdf.CellFormat(amountWidth, height, windows1252(amount), "T", 0, "R", false, 0, "")
		}
		pdf.SetX(left)
		pdf.MultiCell(nameWidth, height, windows1252(name), "T", "L", false)
	}
	amounts := func(f Fare) []string {
		return []string{i.Currency.Text(f.Base), i.Currency.Text(f.Tax), i.Currency.Text(f.Total())}
	}
	row("B", "Item", "Base", "Tax", "Total")
	for _, line := range i.Lines {
		row("", line.Name+", no. "+line.Number, amounts(line.Fare)...)
	}
	row("B", "Total", amounts(i.sum())...)
}
