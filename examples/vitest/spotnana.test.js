// A partner's test suite. From the root of the repository, after npm ci:
//
//   sandbox run --strict --fail-on-warning --scenario examples/vitest/world.yaml -- npx vitest run --root examples/vitest
//
// sandbox run starts a sandbox, and names its URLs in the environment. The tests need nothing but fetch.
import { beforeEach, expect, test } from "vitest";
import { SpotnanaClient } from "./client.js";

const { SANDBOX_URL, SPOTNANA_API_URL } = process.env;
const { world } = await (await fetch(`${SANDBOX_URL}/control/info`)).json();

/** @type {SpotnanaClient} */
let spotnana;

beforeEach(async () => {
  await fetch(`${SANDBOX_URL}/control/reset`, { method: "POST" });
  spotnana = new SpotnanaClient(`${SPOTNANA_API_URL}`, "sandbox-expenses", "sandbox-expenses-secret");
});

test("reads each traveller's department with one token", async () => {
  for (let n = 1; n <= 20; n++) {
    expect(await spotnana.departmentOf(world.users[`staff-${n}`].id)).toBe("Sales");
  }

  const verified = await fetch(`${SANDBOX_URL}/control/verify`, {
    method: "POST",
    body: JSON.stringify({ role: "spotnana-server", when: { path: "/v2/auth/oauth2-token" }, count: 1 }),
  });
  expect(verified.status, await verified.text()).toBe(200);
});

test("sees that a flight was refunded", async () => {
  expect(await spotnana.ticketsOf(world.trips["fair-7"].id)).toEqual(["REFUNDED"]);
});

test("tries again after a 503, but only once", async () => {
  await fetch(`${SANDBOX_URL}/control/rules`, {
    method: "POST",
    body: JSON.stringify({ role: "spotnana-server", when: { path: "/v2/users/{id}" }, respond: { status: 503 } }),
  });

  await expect(spotnana.departmentOf(world.users["staff-1"].id)).rejects.toThrow("503");

  const verified = await fetch(`${SANDBOX_URL}/control/verify`, {
    method: "POST",
    body: JSON.stringify({ role: "spotnana-server", when: { path: "/v2/users/{id}" }, count: 2 }),
  });
  expect(verified.status, await verified.text()).toBe(200);
});
