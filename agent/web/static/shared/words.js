// Numbers and names as a foreman would say them.

export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export const percent = (share) => `${Math.round(share * 100)}%`;

/** Rounding never turns a likelihood into a certainty. */
export const chance = (share) => (share < 0.01 ? "<1%" : share > 0.99 ? ">99%" : percent(share));

export function duration(minutes) {
  const whole = Math.max(1, Math.round(Math.abs(minutes)));
  if (whole < 60) return `${whole} min`;
  if (whole < 600) return `${(whole / 60).toFixed(1)} h`;
  return whole < 2880 ? `${Math.round(whole / 60)} h` : `${(whole / 1440).toFixed(1)} d`;
}

export function sentenceCase(name) {
  const [first, ...rest] = name.replaceAll("_", " ");
  return first.toUpperCase() + rest.join("");
}

export function someOf(names, most = 6) {
  const shown = names.slice(0, most).join(", ");
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}
