// Instants (epoch seconds) on the line's wall clock, whatever zone the browser is in.

const DAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const FIELDS = ["year", "month", "day", "hour", "minute", "second"];
export const HOUR = 3600;
export const DAY = 24 * HOUR;

function formatIn(timeZone) {
  const numeric = Object.fromEntries(FIELDS.map((field) => [field, "numeric"]));
  return new Intl.DateTimeFormat("en-US", { ...numeric, timeZone, hourCycle: "h23" });
}

/** A zone's offsets from UTC. The browser is slow to tell one, and a chart asks for thousands. */
class Offsets {
  #format;
  #atMidnight = new Map();

  constructor(zone) {
    try {
      [this.#format, this.zone] = [formatIn(zone), zone];
    } catch {
      // An old browser may not know a new zone. The header names the zone that is really shown.
      [this.#format, this.zone] = [formatIn("UTC"), "UTC"];
    }
  }

  at(instant) {
    const [early, late] = [0, 1].map((days) => this.#onDay(Math.floor(instant / DAY) + days));
    return early === late ? early : this.#ask(instant);
  }

  #onDay(day) {
    if (!this.#atMidnight.has(day)) this.#atMidnight.set(day, this.#ask(day * DAY));
    return this.#atMidnight.get(day);
  }

  #ask(instant) {
    const parts = this.#format.formatToParts(instant * 1000);
    const [year, month, ...rest] = FIELDS.map((field) => +parts.find(({ type }) => type === field).value);
    return Date.UTC(year, month - 1, ...rest) / 1000 - Math.floor(instant);
  }
}

const offsetsByZone = new Map();

export class Clock {
  #offsets;

  constructor(zone, now) {
    if (!offsetsByZone.has(zone)) offsetsByZone.set(zone, new Offsets(zone));
    this.#offsets = offsetsByZone.get(zone);
    [this.now, this.zone] = [now, this.#offsets.zone];
  }

  /** What the wall clock reads, as seconds since it read 1970-01-01 00:00. */
  reading(instant) {
    return Math.floor(instant) + this.#offsets.at(instant);
  }

  instantOf(reading) {
    const guess = reading - (this.reading(reading) - reading);
    return reading - (this.reading(guess) - guess);
  }

  time(instant) {
    return new Date(this.reading(instant) * 1000).toISOString().slice(-13, -8);
  }

  day(instant) {
    const date = new Date(this.reading(instant) * 1000);
    return `${DAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
  }

  /** With its year if it is far off, so that a slip in the year shows. */
  date(instant) {
    const isFar = Math.abs(instant - this.now) > 180 * DAY;
    return this.day(instant) + (isFar ? ` ${new Date(this.reading(instant) * 1000).getUTCFullYear()}` : "");
  }

  full(instant) {
    return `${this.day(instant)} ${this.time(instant)}`;
  }

  /** Its day and time. A due date with no time is the end of that day, so it reads 24:00 on the day that was typed. */
  deadline(instant, { withYear = false } = {}) {
    const [within, time] = this.time(instant) === "00:00" ? [instant - 60, "24:00"] : [instant, this.time(instant)];
    return [withYear ? this.date(within) : this.day(within), time];
  }

  /** The value of a datetime-local field. */
  typed(instant) {
    return new Date(this.reading(instant) * 1000).toISOString().slice(0, 16);
  }

  instantTyped(text) {
    return this.instantOf(Date.parse(`${text}Z`) / 1000);
  }

  /** No more of the date than it takes to tell it from today. */
  brief(instant) {
    const days = Math.floor(this.reading(instant) / DAY) - Math.floor(this.reading(this.now) / DAY);
    if (days === 0) return this.time(instant);
    return days > 0 && days < 7 ? `${this.day(instant).slice(0, 3)} ${this.time(instant)}` : this.full(instant);
  }
}
