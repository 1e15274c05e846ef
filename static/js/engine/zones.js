// Nested zones: what lies inside what, and where people are.

/** @typedef {Record<number, {id: number, name: string, parent_id: number | null, capacity: number | null, overnight: boolean}>} Zones */
/** @typedef {{zone_id: number | null, lapses_at: number}} Place */

/** The zone and all that it lies inside, from the inside out. */
export function pathOf(zones, zoneId) {
  const path = [];
  for (let zone = zones[zoneId]; zone; zone = zones[zone.parent_id]) path.push(zone);
  return path;
}

export const isWithin = (zones, zoneId, outerId) => pathOf(zones, zoneId).some(({ id }) => id === outerId);

/**
 * When the day ends, only overnight zones keep people.
 * @param {Place | undefined} place
 */
export function whereabouts(zones, place, now) {
  return pathOf(zones, place?.zone_id).find(({ overnight }) => overnight || now < place.lapses_at)?.id ?? null;
}

/** @param {(Place & {people: number})[]} tallies */
export function occupancy(zones, tallies, now) {
  const counts = {};
  for (const tally of tallies) {
    for (const { id } of pathOf(zones, whereabouts(zones, tally, now))) counts[id] = (counts[id] ?? 0) + tally.people;
  }
  return Object.fromEntries(Object.entries(counts).map(([id, count]) => [id, Math.max(0, count)]));
}
