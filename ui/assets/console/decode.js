// Finds the JWTs and SAML messages in a request or reply, and makes them readable.
import { decodeJWTPart } from "../client.js";

/** @typedef {{title: string, text: string, raw?: string}} Decoded */

/** Matches a JWT, and the name of the field, parameter or scheme in front of it. */
const NAMED_JWT = /(\w+)?(?:"?\s*[:=]\s*"?|\s)?(eyJ[\w-]+\.[\w-]+\.[\w-]*)/g;
const MAX_JWTS = 6;
const TIME_CLAIMS = ["exp", "iat", "nbf", "auth_time"];

/**
 * @param {[string, any]} claim
 * @returns {string} the claim as a line, which for a time ends with its date
 */
function claimLine([name, value]) {
  const line = `${name}: ${JSON.stringify(value)}`;
  if (!TIME_CLAIMS.includes(name)) return line;
  const time = new Date(value * 1000);
  return Number.isNaN(time.getTime()) ? line : `${line}  (${time.toISOString().replace(".000", "")})`;
}

/**
 * @param {string} text
 * @returns {Decoded[]}
 */
function jwts(text) {
  const nameByToken = new Map([...text.matchAll(NAMED_JWT)].map(([, name, token]) => [token, name]));
  return [...nameByToken].slice(0, MAX_JWTS).flatMap(([token, name]) => {
    const [header, claims] = token.split(".", 2).map(decodeJWTPart);
    if (!header || !claims) return [];
    const place = name === "Bearer" ? "Authorization" : name;
    const title = place ? `JWT in ${place}` : "JWT";
    const lines = [JSON.stringify(header), "", ...Object.entries(claims).map(claimLine)];
    return [{ title, text: lines.join("\n"), raw: token }];
  });
}

/**
 * @param {string} xml
 * @returns {string}
 */
function indent(xml) {
  let depth = 0;
  const lines = xml.split(/(?<=>)\s*(?=<)/).map((line) => {
    if (line.startsWith("</")) depth--;
    const indented = "  ".repeat(Math.min(Math.max(depth, 0), 20)) + line;
    if (!line.includes("</") && !/[/?]>$/.test(line)) depth++;
    return indented;
  });
  return lines.join("\n");
}

/**
 * @param {string} encoded Base64, perhaps percent-encoded or from an HTML attribute, of XML that may be deflated.
 * @returns {Promise<string>}
 */
async function samlXML(encoded) {
  const bytes = Uint8Array.from(atob(decodeURIComponent(encoded.replaceAll("&#43;", "+"))), (c) => c.charCodeAt(0));
  const plain = new TextDecoder().decode(bytes);
  if (plain.trimStart().startsWith("<")) return plain;
  const inflated = await new Response(
    new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate-raw")),
  ).text();
  return inflated.slice(0, 200_000);
}

/**
 * @param {string} text
 * @returns {Promise<Decoded[]>}
 */
export async function decodeAll(text) {
  // A long run of word characters would make the search for names crawl.
  const decoded = jwts(text.replace(/(?<![\w.-])(?!eyJ)\w{100,}/g, ""));
  const [, title, encoded] = text.match(/(SAMLRequest|SAMLResponse)(?:=|" value=")((?:[\w+/=%]|&#43;)+)/) ?? [];
  if (!title) return decoded;
  const xml = await samlXML(encoded).then(indent, () => "It is not base64 of XML, or the journal cut it short.");
  return [...decoded, { title, text: xml }];
}
