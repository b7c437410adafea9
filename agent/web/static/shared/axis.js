// Scales, and ticks at round times on the line's clock.

import { DAY, HOUR } from "./clock.js";

const STEPS = [HOUR / 4, HOUR / 2, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY];
const FIRST_MONDAY = 4 * DAY;

/** A linear map. Values far outside are held near the range, since SVG cannot draw at any distance. */
export function scale([first, last], [from, to]) {
  return (value) => from + (to - from) * Math.max(-50, Math.min(50, (value - first) / (last - first)));
}

/** The range of the values, at least `least` wide, with a share of it to spare at each end. */
export function extent(values, least, spare) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const half = Math.max(high - low, least) * (0.5 + spare);
  return [(low + high) / 2 - half, (low + high) / 2 + half];
}

export function timeTicks([first, last], most, clock) {
  const least = (last - first) / Math.max(1, most);
  const step = STEPS.find((each) => each >= least) ?? Math.ceil(least / (7 * DAY)) * 7 * DAY;
  const ticks = [];
  let reading = Math.ceil((clock.reading(first) - FIRST_MONDAY) / step) * step + FIRST_MONDAY;
  for (; reading <= clock.reading(last); reading += step) {
    const instant = clock.instantOf(reading);
    const midnight = reading % DAY === 0;
    ticks.push({ instant, midnight, label: midnight ? clock.day(instant) : clock.time(instant) });
  }
  return ticks;
}
