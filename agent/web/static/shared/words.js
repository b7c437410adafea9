// Numbers and names as a foreman would say them.

export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export const percent = (share) => `${Math.round(share * 100)}%`;

/** It is rounded down, so that it never shows as a certainty, or as the limit that it falls short of. */
export function chance(share) {
  return share < 0.01 ? "<1%" : share > 0.99 ? ">99%" : `${Math.floor(share * 100 + 1e-9)}%`;
}

export function duration(minutes) {
  const whole = Math.max(1, Math.round(Math.abs(minutes)));
  if (whole < 60) return `${whole} min`;
  if (whole < 600) return `${(whole / 60).toFixed(1)} h`;
  return whole < 2880 ? `${Math.round(whole / 60)} h` : `${(whole / 1440).toFixed(1)} d`;
}

export const sentenceCase = (name) => capitalised(name.replaceAll("_", " "));

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** The agent's remarks have no capital and no full stop, so that a terminal can join them up. */
export const sentence = (text) => capitalised(text) + (/[.?]$/.test(text) ? "" : ".");

export const stationName = ({ number, name }) => `${number} ${sentenceCase(name)}`;

export function someOf(names, most = 6) {
  const shown = names.slice(0, most).join(", ");
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}
