package schema

// MostTokens bounds the keys, values and brackets of a body that is decoded.
// Small JSON values take thirty times their size.
const MostTokens = 250_000
