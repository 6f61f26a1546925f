// A small partner: it opens Spotnana in an iframe, and by authorization code, and makes expenses of bookings.
// Run it with `node server.js`. It needs nothing but Node.
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { isGenuine, reportFor, take } from "./webhooks.js";

/** @typedef {import("node:http").IncomingMessage} Request */
/** @typedef {{email: string, pid: string}} User */
/** @typedef {[status: number, body: object | string]} Reply */

const {
  HOST = "127.0.0.1",
  PORT = "3000",
  SPOTNANA_API = "http://localhost:8701", // as this server reaches it
  SPOTNANA_UI = "http://localhost:8703", // as the browser does
  CLIENT_ID = "example-app",
  CLIENT_SECRET = "example-secret",
  WEBHOOK_SECRET = "whsec_ZXhhbXBsZS1wYXJ0bmVyLXdlYmhvb2sta2V5",
  TMC_ID = "11111111-1111-4111-8111-111111111111",
  ORG_ID = "22222222-2222-4222-8222-222222222222",
} = process.env;

/** @type {User[]} A real partner has a database, and keeps the pid from when it created the user at Spotnana. */
const users = [{ email: "traveler@hooli.example", pid: "hooli-pid-1" }];

/** @type {Map<string, User>} */
const sessions = new Map();
// A signed-in test user, for `sandbox check`. Never set this in production.
if (process.env.TEST_TOKEN) sessions.set(process.env.TEST_TOKEN, users[0]);
/** @type {Map<string, User>} */
const codes = new Map();

/**
 * Makes a secret that stands for a user for a while.
 * @param {Map<string, User>} kept
 * @param {User} user
 * @param {number} seconds
 * @returns {string}
 */
function issue(kept, user, seconds) {
  const secret = randomBytes(24).toString("base64url");
  kept.set(secret, user);
  setTimeout(() => kept.delete(secret), seconds * 1000).unref();
  return secret;
}

/**
 * @param {Request} request
 * @returns {string}
 */
function bearer(request) {
  return request.headers.authorization?.replace(/^Bearer /, "") ?? "";
}

/**
 * @param {Request} request
 * @returns {Promise<Buffer>} its body, cut where it is longer than any event
 */
async function bytesOf(request) {
  const chunks = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= 10 << 20) chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** @type {Reply} */
const REFUSED = [401, { error: "The credential is unknown or missing." }];

/** @type {Record<string, (request: Request, query: URLSearchParams) => Reply | Promise<Reply>>} */
const routes = {
  "GET /": () => [200, readFileSync(new URL("index.html", import.meta.url), "utf8")],
  "GET /settings": () => [200, { ui: SPOTNANA_UI, orgId: ORG_ID }],

  // This stands for your own sign-in, and asks for no password.
  "POST /login": (_, query) => {
    const user = users.find(({ email }) => email === query.get("email"));
    return user ? [200, { token: issue(sessions, user, 3600) }] : REFUSED;
  },

  // iframe: the page asks for tokens. The client secret stays on this server.
  "POST /spotnana-tokens": async (request) => {
    if (!sessions.has(bearer(request))) return REFUSED;
    const response = await fetch(`${SPOTNANA_API}/v2/auth/oauth2-token`, {
      method: "POST",
      signal: AbortSignal.timeout(15_000),
      body: new URLSearchParams({
        grant_type: "urn:ietf:params:oauth:grant-type:token-exchange",
        client_id: CLIENT_ID,
        client_secret: CLIENT_SECRET,
        subject_token: bearer(request),
        subject_token_type: "urn:ietf:params:oauth:token-type:access_token",
        scope: "openid",
      }),
    });
    if (!response.ok) {
      // The reply is for your log. The user gets a sentence.
      console.error(`Spotnana answered ${response.status}: ${await response.text()}`);
      const why = response.status >= 500 || response.status === 429 ? "It is not available just now." : "It refused the sign-in.";
      return [502, { error: `Spotnana answered ${response.status}. ${why}` }];
    }
    const tokens = await response.json();
    return [200, { accessToken: tokens.access_token, refreshToken: tokens.refresh_token }];
  },

  // iframe: Spotnana asks whose subject token it was given.
  "GET /spotnana/user-detail": (request) => {
    const user = sessions.get(bearer(request));
    return user ? [200, { user: { email: user.email } }] : REFUSED;
  },

  // Authorization code: the page asks for a link.
  "POST /auth-codes": (request) => {
    const user = sessions.get(bearer(request));
    if (!user) return REFUSED;
    const query = new URLSearchParams({ authCode: issue(codes, user, 60), tmcId: TMC_ID, redirectUrl: "/trips" });
    return [200, { authCode: query.get("authCode"), url: `${SPOTNANA_UI}/auth/code?${query}` }];
  },

  // Authorization code: Spotnana asks whose code it was given. It works once.
  "GET /spotnana/code-user": (request) => {
    const user = codes.get(bearer(request));
    codes.delete(bearer(request));
    return user ? [200, { user: { pid: user.pid } }] : REFUSED;
  },

  // Webhooks: Spotnana tells of a booking. Anything but 200 makes it try again.
  "POST /spotnana/events": async (request) => {
    const body = await bytesOf(request);
    if (!isGenuine(request.headers, body, WEBHOOK_SECRET)) return [401, { error: "wrong or old signature" }];
    take(JSON.parse(body.toString()));
    return [200, {}];
  },

  // Webhooks: the page asks what has come of them.
  "GET /expenses": (request) => {
    const user = sessions.get(bearer(request));
    return user ? [200, reportFor(user.email)] : REFUSED;
  },
};

/**
 * @param {Request} request
 * @returns {Promise<Reply>}
 */
async function answer(request) {
  try {
    const url = new URL(request.url ?? "/", "http://partner");
    return (await routes[`${request.method} ${url.pathname}`]?.(request, url.searchParams)) ?? [404, { error: "no such route" }];
  } catch (error) {
    console.error(error);
    return [502, { error: "The request failed, perhaps since Spotnana could not be reached. The app's log has the cause." }];
  }
}

const server = createServer(async (request, response) => {
  const [status, body] = await answer(request);
  const isPage = typeof body === "string";
  response.writeHead(status, { "Content-Type": isPage ? "text/html; charset=utf-8" : "application/json" });
  response.end(isPage ? body : JSON.stringify(body));
});
server.listen(Number(PORT), HOST, () => {
  console.log(`http://localhost:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}`);
});
