// The shapes that the control API gives.

/**
 * @typedef {{headers: Record<string, string>, body: string, size: number, cut: boolean}} Message
 *
 * @typedef {object} Hop
 * @property {number} id
 * @property {number} flowId
 * @property {number} [parentId]
 * @property {string} time
 * @property {number} durationMs
 * @property {string} from
 * @property {string} role
 * @property {boolean} [own]
 * @property {string} method
 * @property {string} path
 * @property {string} [url]
 * @property {number} status
 * @property {string} [reason]
 * @property {string} [hint]
 * @property {string} [user]
 * @property {string} [client]
 * @property {string} [rule]
 * @property {string[]} [nearMisses]
 * @property {Message} [request]
 * @property {Message} [response]
 *
 * @typedef {object} Flow
 * @property {number} id
 * @property {string} kind
 * @property {string} time
 * @property {"ok" | "failed" | "open"} status
 * @property {string} [user]
 * @property {string} [client]
 * @property {string} [reason]
 * @property {string} [hint]
 * @property {number} [cause]
 * @property {number} hopCount
 * @property {Hop[]} hops
 *
 * @typedef {object} Info
 * @property {string} version
 * @property {string} scenario
 * @property {Record<string, string>} browserUrls
 * @property {{role: string, what: string, url: string}[]} own
 * @property {World} world
 *
 * @typedef {object} World
 * @property {Record<string, {id: string, name: string, partner: {apiUser?: string}}> | null} tmcs
 * @property {Record<string, {id: string, name: string, tmc: string, login: string, domains?: string[], selfSignUp: boolean, legalEntityId: string}> | null} orgs
 * @property {Record<string, {id: string, org: string, email: string, password?: string, active: boolean, roles?: string[]}> | null} users
 * @property {Record<string, {tmc: string, clientId: string, clientSecret: string, legacy: boolean, role: string}> | null} apiUsers
 * @property {Record<string, {tmc: string, clientId: string, clientSecret: string}> | null} apps
 *
 * @typedef {object} Page What each of the console's pages gives the shell.
 * @property {HTMLElement} element
 * @property {string[]} topics The events on which it is refreshed.
 * @property {() => Promise<void>} refresh Reads the URL, and shows what is there now.
 */

export {};
