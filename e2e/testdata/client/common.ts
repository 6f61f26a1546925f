// What the guides' scripts share. The test generates ./generated/*.d.ts from Spotnana's OpenAPI files.
import assert from "node:assert/strict";
import createClient from "openapi-fetch";
import type { paths as TripPaths } from "./generated/trip.js";

/** The test gives these as JSON, in the script's one argument. */
export const given: { baseUrl: string; token: string; userId: string; email: string; companyId: string } =
  JSON.parse(process.argv[2]);

/** Returns a client for the operations of one of Spotnana's files. */
export function clientFor<Paths extends {}>() {
  return createClient<Paths>({ baseUrl: given.baseUrl, headers: { Authorization: `Bearer ${given.token}` } });
}

export const trips = clientFor<TripPaths>();

/** Returns the body of a reply that must be a success. */
export async function ok<T>(call: Promise<{ data?: T; error?: unknown; response: Response }>): Promise<T> {
  const { data, error, response } = await call;
  assert.ok(response.ok, `${response.url}: ${response.status} ${JSON.stringify(error)}`);
  return data as T;
}

/** Returns a value that the files call optional, but that the guide needs. */
export function present<T>(value: T | undefined, what: string): T {
  assert.ok(value !== undefined && value !== "", `${what} is missing`);
  return value;
}

/** Returns a fare's base and tax together, in cents. */
export function cents(fare: { base: { amount: number }; tax: { amount: number } }): number {
  return Math.round((fare.base.amount + fare.tax.amount) * 100);
}

/** Returns a date like 2027-03-15. */
export function inDays(days: number): string {
  return new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
}

export async function createTrip(tripName: string): Promise<string> {
  const user = { id: given.userId };
  const created = await ok(trips.POST("/v2/trips", { body: { tripName, userId: user, registrarId: user } }));
  return present(created.id, "the id of the trip");
}

export function readPnr(tripId: string, pnrId: string) {
  return ok(trips.GET("/v3/trips/{tripId}/pnrs/{pnrId}", { params: { path: { tripId, pnrId } } }));
}
