// The shapes that the control API gives.

/**
 * @typedef {{headers: Record<string, string>, body: string, size: number, cut: boolean, encoding?: string}} Message
 * @typedef {{reason: string, hint: string, field?: string, strict: boolean}} Warning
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
 * @property {string} [endpoint]
 * @property {string} [operation] The operation of the event that a webhook carries.
 * @property {Warning[]} [warnings]
 * @property {boolean} [generated]
 * @property {number} status
 * @property {string} [reason]
 * @property {string} [hint]
 * @property {string} [user]
 * @property {string} [client]
 * @property {string} [rule]
 * @property {string[]} [nearMisses]
 * @property {boolean} [refusedBeforeRules]
 * @property {string[]} [unknownToRules] Has "client" or "user" if that was not known yet when rules were matched.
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
 * @property {number} [refusals]
 * @property {Warning[]} [warnings]
 * @property {Hop[]} hops
 *
 * @typedef {object} Info
 * @property {string} version
 * @property {string} scenario
 * @property {Record<string, string>} browserUrls
 * @property {{role: string, what: string, url: string}[]} own
 * @property {World} world
 *
 * @typedef {object} Partner
 * @property {string} [apiUser]
 * @property {string} subjectToken
 * @property {{url?: string}} userDetail
 * @property {{url?: string}} authCode
 * @property {{jwksUrl?: string}} jwt
 *
 * @typedef {object} Org
 * @property {string} id
 * @property {string} name
 * @property {string} tmc
 * @property {string} login
 * @property {string[]} [domains]
 * @property {boolean} selfSignUp
 * @property {string} legalEntityId
 *
 * @typedef {{id: string, org: string, email: string, password?: string, active: boolean, roles?: string[]}} User
 * @typedef {{tmc: string, clientId: string, clientSecret: string, legacy?: boolean, role?: string}} Client
 *
 * @typedef {object} World
 * @property {Record<string, {id: string, name: string, partner: Partner}> | null} tmcs
 * @property {Record<string, Org> | null} orgs
 * @property {Record<string, User> | null} users
 * @property {Record<string, Client> | null} apiUsers
 * @property {Record<string, Client> | null} apps
 *
 * @typedef {object} Page What each of the console's pages gives the shell.
 * @property {HTMLElement} element
 * @property {string[]} topics The events on which it is refreshed.
 * @property {(changed: boolean) => Promise<void>} refresh Shows what the URL asks for. changed is true after an event.
 * @property {(event: KeyboardEvent) => void} [key]
 */

export {};
