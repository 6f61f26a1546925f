// A request from the journal as a curl command.
import { toast } from "../dialog.js";
import { control } from "./control.js";
import { shellQuote } from "./format.js";

/** @import { Hop, Info } from "./types.js" */

const INCIDENTAL_HEADER = /^(Accept-|Sec-|Sandbox-|Content-Length|Connection|User-Agent|Referer|Origin|Expect)/;
/** What the journal keeps of a secret or of a card's number. */
const MASK = /\d*\*{3,}\d*/;

/**
 * @param {Hop} hop
 * @returns {string[]} the command's words, with the journal's masks in them
 */
function wordsOf({ method, url = "", request }) {
  const wanted = Object.entries(request?.headers ?? {}).filter(([name, text]) =>
    name === "Host" ? !url.includes(`//${text}/`) : !INCIDENTAL_HEADER.test(name),
  );
  // The journal shows Basic credentials decoded, which is how curl takes them.
  const headers = wanted.flatMap(([name, text]) =>
    text.startsWith("Basic ") ? ["-u", text.slice(6)] : ["-H", `${name}: ${text}`],
  );
  const body = request?.encoding ? ["--data-binary", "@-"] : ["--data-raw", request?.body ?? ""];
  return ["curl", "-g", "-X", method, url, ...headers, ...(request?.body ? body : [])];
}

/**
 * @param {Hop} hop
 * @returns {Promise<string | undefined>} the scenario's secret for the hop's client, unless the hop sent a wrong one
 */
async function clientSecretOf({ client, role, reason }) {
  if (!client || !role.startsWith("spotnana") || reason === "bad_credentials") return undefined;
  /** @type {Info} */
  const { world } = await control("info");
  const clients = [...Object.values(world.apiUsers ?? {}), ...Object.values(world.apps ?? {})];
  return clients.find(({ clientId }) => clientId === client)?.clientSecret;
}

/**
 * A masked value is filled in if the scenario has it. Any other becomes a shell variable, and the user is told so.
 * @param {Hop} hop
 * @returns {Promise<string>}
 */
export async function asCurl(hop) {
  const words = wordsOf(hop);
  const secret = words.some((word) => MASK.test(word)) && (await clientSecretOf(hop));
  /** @type {Set<string>} */
  const variables = new Set();

  /**
   * @param {string} before The text in front of a mask, which ends with the secret's name.
   * @param {boolean} isBasic The mask is the password of Basic credentials.
   * @returns {string} what takes the mask's place, quoted for the shell
   */
  const fillIn = (before, isBasic) => {
    const name = isBasic ? "client_secret" : (before.slice(-80).match(/([A-Za-z][\w-]*)\W*$/)?.[1] ?? "secret");
    const variable = name.replace(/(?<=[a-z])(?=[A-Z])|-/g, "_").toUpperCase();
    if (secret && variable === "CLIENT_SECRET") {
      return shellQuote(before.endsWith('"') ? JSON.stringify(secret).slice(1, -1) : encodeURIComponent(secret));
    }
    variables.add(variable);
    return `"\${${variable}:?fill this in, since the journal masks it}"`;
  };
  const quoted = words.map((word, i) => {
    const isBasic = words[i - 1] === "-u";
    const pieces = word.split(MASK);
    let text = "";
    for (const [n, piece] of pieces.entries()) {
      if (n > 0) text += fillIn(pieces[n - 1], isBasic);
      if (piece) text += shellQuote(piece);
    }
    return text;
  });
  if (variables.size) toast(`The journal masks secrets. Before you run the command, set ${[...variables].join(", ")}.`);
  const input = hop.request?.encoding ? `${shellQuote("echo", hop.request.body)} | base64 -d | ` : "";
  return input + quoted.join(" ");
}
