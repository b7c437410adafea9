// The top bar: the line, its totals, its time, and whether the page is live.

import { byId, fill, html } from "../shared/dom.js";

export function showHeader(picture, clock) {
  const ahead = picture.rows.filter((row) => row.place !== "built");
  const onLine = ahead.filter((row) => row.place === "on_line").length;
  const total = (number, label) => html("span", {}, html("b", {}, `${number}`), ` ${label}`);
  document.title = `Line ${picture.line} · panelline`;
  fill(byId("line"), `Line ${picture.line}`);
  fill(
    byId("totals"),
    total(picture.built, "built"),
    total(onLine, "on the line"),
    total(ahead.length - onLine, "waiting"),
    total(ahead.filter((row) => row.urgent).length, "urgent"),
    total(ahead.filter((row) => row.late_by).length, "forecast late"),
    total(ahead.filter((row) => row.at_risk).length, "at risk"),
  );
  fill(byId("clock"), html("b", {}, clock.full(picture.now)), html("span", {}, ` ${clock.zone}`));
}

/** `status` is null while the agent does not answer. */
export function showLink(status) {
  const fault = faultIn(status);
  const text = fault ?? "Live";
  document.body.classList.toggle("stale", fault !== null);
  // A screen reader announces every write, changed or not.
  if (byId("link").textContent !== text) fill(byId("link"), text);
}

function faultIn(status) {
  if (!status) return "No agent";
  if (status.health_faults.length) return "Agent stuck";
  return status.connected ? null : "No broker";
}
