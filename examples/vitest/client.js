/** The code under test: a small client of Spotnana's API, as a partner might write it. */
export class SpotnanaClient {
  /** @type {string | undefined} */
  #token;

  /**
   * @param {string} url
   * @param {string} clientId
   * @param {string} clientSecret
   */
  constructor(url, clientId, clientSecret) {
    this.url = url;
    this.credentials = { grant_type: "client_credentials", client_id: clientId, client_secret: clientSecret };
  }

  /**
   * @param {string} userId
   * @returns {Promise<string | undefined>}
   */
  async departmentOf(userId) {
    const user = await this.#get(`/v2/users/${userId}`);
    return user.businessInfo.departmentRef?.name;
  }

  /**
   * @param {string} tripId
   * @returns {Promise<string[]>} the status of each air ticket
   */
  async ticketsOf(tripId) {
    const trip = await this.#get(`/v3/trips/${tripId}/detail`);
    const statuses = [];
    for (const pnr of trip.pnrs) {
      for (const traveler of pnr.data.airPnr?.travelerInfos ?? []) {
        for (const ticket of traveler.tickets) statuses.push(ticket.status);
      }
    }
    return statuses;
  }

  /** @param {string} path */
  async #get(path) {
    this.#token ??= await this.#fetchToken();
    const send = () => fetch(this.url + path, { headers: { Authorization: `Bearer ${this.#token}` } });
    let response = await send();
    if (response.status === 503) response = await send();
    if (!response.ok) throw new Error(`GET ${path} answered ${response.status}`);
    return response.json();
  }

  /** @returns {Promise<string>} */
  async #fetchToken() {
    const response = await fetch(`${this.url}/v2/auth/oauth2-token`, { method: "POST", body: new URLSearchParams(this.credentials) });
    if (!response.ok) throw new Error(`The token request answered ${response.status}`);
    return (await response.json()).access_token;
  }
}
