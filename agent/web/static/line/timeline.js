// The Gantt chart's time axis. Nights and weekends are folded, or they would take most of the width.

import { extent, scale, timeTicks } from "../shared/axis.js";
import { DAY, HOUR } from "../shared/clock.js";

const PAUSE_WIDTH = 0.08; // of the same length of working time
const MARGIN = 0.02;
const MOST_TICKS = 200;

export function timeline(rows, { now, pauses }, [left, right]) {
  const folding = new Folding(pauses);
  const [low, high] = extent(interesting(rows, now).map((each) => folding.fold(each)), 2 * HOUR, MARGIN);
  const toPixels = scale([low, high], [left, right]);
  const span = [folding.unfold(low), folding.unfold(high)];
  return {
    span,
    x: (instant) => toPixels(folding.fold(instant)),
    pauses: pauses.filter(([start, end]) => end > span[0] && start < span[1]),
    secondsPerPixel: (high - low) / (right - left),
  };
}

/** Ticks at least `room` pixels apart. Days go before hours, and a Monday before its folded weekend. */
export function spacedTicks({ span, x, pauses, secondsPerPixel }, room, clock) {
  // Every other day could fall in a fold, so with folds each day is a candidate.
  const step = Math.min(room * secondsPerPixel, pauses.length ? DAY : Infinity);
  const ticks = timeTicks(span, Math.min(MOST_TICKS, (span[1] - span[0]) / step + 1), clock).reverse();
  const working = ({ instant }) => !pauses.some(([start, end]) => start <= instant && instant < end);
  const kept = [];
  for (const tick of [...ticks.filter((each) => each.midnight), ...ticks.filter(working)]) {
    if (kept.every((other) => Math.abs(x(other.instant) - x(tick.instant)) >= 0.9 * room)) kept.push(tick);
  }
  return kept;
}

function interesting(rows, now) {
  const instants = rows.flatMap((row) => [...row.bars.map(([, , start]) => start), ...(row.completion ?? [])]);
  if (!instants.length) return [now];
  const [first, last] = [Math.min(...instants), Math.max(...instants)];
  // A block built weeks ago must not squeeze the forecast, and a near now is worth some empty room.
  const earliest = last > now ? now - Math.max(last - now, 7 * DAY) : -Infinity;
  const nowIsNear = Math.max(first - now, now - last) < (last - first) / 4;
  const begun = rows.some((row) => row.place === "on_line");
  return [Math.max(first, earliest), last, ...(nowIsNear || begun ? [now] : [])];
}

class Folding {
  constructor(pauses) {
    this.instants = pauses.flat();
    let saved = 0;
    this.folded = pauses.flatMap(([start, end]) => {
      const before = saved;
      saved += (end - start) * (1 - PAUSE_WIDTH);
      return [start - before, end - saved];
    });
  }

  fold(instant) {
    return convert(instant, this.instants, this.folded, PAUSE_WIDTH);
  }

  unfold(folded) {
    return convert(folded, this.folded, this.instants, 1 / PAUSE_WIDTH);
  }
}

/** `from` and `to` hold the start and end of each pause in turn, so an even index begins one. */
function convert(value, from, to, slopeInPause) {
  let [low, high] = [0, from.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (from[middle] <= value) low = middle + 1;
    else high = middle;
  }
  const edge = low - 1;
  return edge < 0 ? value : to[edge] + (value - from[edge]) * (edge % 2 ? 1 : slopeInPause);
}
