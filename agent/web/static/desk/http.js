// One request to the agent's routes for changes.

const PATIENCE_MS = 200_000;

/** The agent's no, or its silence, which has status 0. `faults` are pairs of a field and what is wrong with it. */
export class Refusal extends Error {
  constructor(status, { error, faults }) {
    super(error);
    this.status = status;
    this.faults = faults ?? [["", error]];
  }
}

/** Returns the answer's JSON, or throws a Refusal. A body that is not a file is sent as JSON. */
export async function request(method, path, body, headers = {}) {
  const isFile = body instanceof Blob;
  const response = await fetch(`api/${path}`, {
    method,
    body: isFile ? body : JSON.stringify(body),
    headers: { "Content-Type": isFile ? "application/octet-stream" : "application/json", ...headers },
    cache: "no-store",
    signal: AbortSignal.timeout(PATIENCE_MS),
  }).catch(() => null);
  if (!response) throw new Refusal(0, { error: "the agent did not answer. It is safe to try again" });
  const answer = await response.json().catch(() => null);
  if (response.ok && answer) return answer;
  // A proxy answers in words of its own.
  const error = response.status === 413 ? "that is too large to send" : `the answer was HTTP ${response.status}`;
  throw new Refusal(response.status, answer?.error ? answer : { error });
}
