// Searching for flights, and booking one.

import { h } from "../dom.js";
import { pageNumber, parameter, urlWith } from "../url.js";
import { link } from "./navigation.js";
import { api } from "./session.js";
import { airportFor, checkoutForm, offerList, searchPage, urlField } from "./shop.js";

/** @import { Fare, Offer, PolicyResult } from "./shop.js" */

/**
 * @typedef {{airportCode: string, cityName: string}} Airport
 *
 * @typedef {object} Flight
 * @property {string} flightRef
 * @property {Airport} origin
 * @property {Airport} destination
 * @property {{iso8601: string}} departureDateTime
 * @property {{iso8601: string}} arrivalDateTime
 * @property {{airlineCode: string, num: string}} marketing
 *
 * @typedef {object} Leg A search names each flight by reference, and a selected itinerary has it in place.
 * @property {{flightData: {flightData?: Flight, flightRef?: {flightRef: string}}}[]} flights
 * @property {string} brandName
 * @property {{fareRules: {cancellationPolicy: {description: string}}}[]} travelerInfos
 *
 * @typedef {{itineraryId: string, legs: Leg[], fareInfo: {totalFare: Fare}, policyInfos?: PolicyResult}} Itinerary
 */

const PAGE_SIZE = 12;

/**
 * @param {string} userId
 * @returns {Promise<HTMLElement[]>}
 */
export function flightSearch(userId) {
  const fields = [
    urlField("Leaving from", "from", { placeholder: "Berlin or BER", required: true }),
    urlField("Going to", "to", { placeholder: "Lisbon or LIS", required: true }),
    urlField("Departure", "depart", { type: "date", required: true }),
    urlField("Return, if any", "return", { type: "date" }),
  ];
  const step = parameter("itinerary") ? checkout : results;
  return searchPage("Search flights", fields, !!parameter("from") && (() => step(userId)));
}

/**
 * @param {Leg} leg
 * @param {Flight[]} known The flights that the reply lists once, and that legs refer to.
 * @returns {Flight[]}
 */
function flightsOf(leg, known) {
  return leg.flights.flatMap(
    ({ flightData }) =>
      flightData.flightData ?? known.find(({ flightRef }) => flightRef === flightData.flightRef?.flightRef) ?? [],
  );
}

/**
 * @param {Itinerary} itinerary
 * @param {Flight[]} known
 * @param {(text: string) => Offer["title"]} title
 * @returns {Offer}
 */
function offerOf({ legs, fareInfo, policyInfos }, known, title) {
  /** @param {{iso8601: string}} time */
  const local = ({ iso8601 }) => iso8601.slice(0, 16).replace("T", " ");
  const lines = legs
    .flatMap((leg) => flightsOf(leg, known))
    .map(
      ({ marketing, origin, destination, departureDateTime, arrivalDateTime }) =>
        `${marketing.airlineCode} ${marketing.num} · ${origin.airportCode} ${local(departureDateTime)} to ` +
        `${destination.airportCode} ${local(arrivalDateTime)}`,
    );
  const [first, ...further] = flightsOf(legs[0], known);
  const stops = further.length ? `via ${further.map(({ origin }) => origin.cityName).join(" and ")}` : "non-stop";
  return {
    title: title(`${first.departureDateTime.iso8601.slice(11, 16)}, ${stops}, ${legs[0].brandName}`),
    price: fareInfo.totalFare,
    lines: [...lines, legs[0].travelerInfos[0].fareRules.cancellationPolicy.description],
    policy: policyInfos,
  };
}

/**
 * @param {string} userId
 * @returns {Promise<HTMLElement[]>}
 */
async function results(userId) {
  const [from, to] = await Promise.all([airportFor(parameter("from")), airportFor(parameter("to"))]);
  const legs = [
    { origin: { airport: from }, destination: { airport: to }, date: { iso8601: parameter("depart") } },
    { origin: { airport: to }, destination: { airport: from }, date: { iso8601: parameter("return") } },
  ];
  const page = pageNumber();
  /** @type {{searchId: string, itineraryDetails: {itineraries?: Itinerary[], flightData?: Flight[]}, paginationParams: {numPages: number}}} */
  const { searchId, itineraryDetails, paginationParams } = await api("/v2/air/search-flights", {
    travelers: [{ travelerType: "ADULT", travelerInfo: { userId: { id: userId } } }],
    legs: parameter("return") ? legs : legs.slice(0, 1),
    legSearchParams: { pageNumber: page, pageSize: PAGE_SIZE },
  });
  const offers = (itineraryDetails.itineraries ?? []).map((itinerary) =>
    offerOf(itinerary, itineraryDetails.flightData ?? [], (text) =>
      link(urlWith({ search: searchId, itinerary: itinerary.itineraryId }), text),
    ),
  );
  const pager = h(
    "p",
    { class: "row spread" },
    page > 1 && link(urlWith({ page: page - 1 }), "Previous flights"),
    page < paginationParams.numPages && link(urlWith({ page: page + 1 }), "More flights"),
  );
  return [h("h3", {}, `Flights from ${from} to ${to}`), offerList(offers, "No flights were found."), pager];
}

/**
 * @param {string} userId
 * @returns {Promise<HTMLElement[]>}
 */
async function checkout(userId) {
  const chosen = { searchId: parameter("search"), itineraryId: parameter("itinerary") };
  /** @type {{itinerary: Itinerary}} */
  const { itinerary } = await api("/v2/air/selected-itinerary", chosen);
  /** @type {{checkoutResponseId: string, mandatoryCheckoutParams?: {parameter: string}[]}} */
  const { checkoutResponseId, mandatoryCheckoutParams = [] } = await api("/v2/air/flight-checkout", chosen);
  const needed = mandatoryCheckoutParams.map(({ parameter }) => parameter);
  const fields = [];
  if (needed.includes("DATE_OF_BIRTH")) fields.push(urlField("Date of birth", "dob", { type: "date", required: true }));
  if (needed.includes("GENDER")) {
    const genders = ["UNSPECIFIED", "FEMALE", "MALE"].map((gender) =>
      h("option", { value: gender }, gender.toLowerCase()),
    );
    fields.push(h("label", {}, "Gender", h("select", { name: "gender" }, genders)));
  }

  const offer = offerOf(itinerary, [], (text) => h("strong", {}, text));
  const form = await checkoutForm({
    userId,
    tripName: `Trip to ${flightsOf(itinerary.legs[0], []).at(-1)?.destination.cityName}`,
    price: offer.price,
    fields,
    async confirmPrice({ values: { dob, gender }, cardId, tripId, agreed }) {
      const travelerDetails = {
        travelerType: "ADULT",
        travelerInfo: { userId: { id: userId } },
        gender,
        dob: dob && { iso8601: dob },
      };
      const order = {
        travelers: [{ travelerDetails, seats: [], baggages: [] }],
        bookingCharges: [{ amount: agreed, paymentMethod: { selectedPaymentSource: { paymentSourceId: cardId } } }],
      };
      const initiated = await api("/v2/air/initiate-booking", {
        initiateBookingWorkflowIds: { checkoutResponseId },
        ...order,
      });
      const workflowIds = { checkoutResponseId, initiateBookingId: initiated.initiateBookingResponseId };
      const { bookingId, fareBreakDown } = await api("/v2/air/revalidate-itinerary", {
        workflowIds,
        tripId: { id: tripId },
        ...order,
      });
      return { price: fareBreakDown.totalFare, book: () => api("/v2/air/create-pnr", { bookingId }) };
    },
  });
  return [
    h("h3", {}, "Your flight"),
    offerList([offer]),
    form,
    link(urlWith({ search: "", itinerary: "" }), "Back to the results"),
  ];
}
