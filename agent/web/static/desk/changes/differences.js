// How a sheet that replaces the planned work differs from what waits.

import { html } from "../../shared/dom.js";
import { chips } from "../../shared/marks.js";
import { count } from "../../shared/words.js";

const MOST_CHIPS = 30;

export function describeDifferences({ added, updated, dropped, skipped, kept_urgent, unchanged, reordered }) {
  const fact = (name, content) => [html("dt", {}, name), html("dd", { class: "chips" }, content)];
  const blocks = (name, entries, describe = (id) => [id]) =>
    entries.length && fact(name, chips(entries, MOST_CHIPS, describe));
  return html(
    "div",
    {},
    html("h3", {}, "Against the present plan"),
    html(
      "dl",
      { class: "facts differences" },
      blocks("Added", added),
      blocks("Changed", updated, ({ id, fields }) => [id, fields.join(", ")]),
      blocks("Dropped", dropped),
      blocks("Skipped", skipped, ({ id, where }) => [id, where === "built" ? "built" : "on the line"]),
      blocks("Urgent, kept", kept_urgent),
      fact("Unchanged", count(unchanged, "block")),
      reordered && fact("Order", "The blocks take the sheet's order."),
    ),
  );
}
