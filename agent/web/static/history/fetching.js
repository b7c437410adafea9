// Asking the agent about the past, and spelling what it says.

const TIMEOUT_MS = 30000;

/** The answer, or else `{error}`. With `again`, the agent is only busy, and may answer in a moment. */
export async function ask(address) {
  try {
    const response = await fetch(address, { signal: AbortSignal.timeout(TIMEOUT_MS) });
    if (response.status === 503) return { error: "the agent is busy", again: true };
    const answer = await response.json();
    return { ...answer, again: "reading" in answer };
  } catch {
    return { error: "the agent does not answer", again: true };
  }
}

/** An ISO instant on the line's clock. The year is named if it is not this one. */
export function when(text, clock) {
  const instant = Date.parse(text) / 1000;
  const [year, thisYear] = [instant, clock.now].map((each) => new Date(clock.reading(each) * 1000).getUTCFullYear());
  return year === thisYear ? clock.full(instant) : `${clock.day(instant)} ${year} ${clock.time(instant)}`;
}
