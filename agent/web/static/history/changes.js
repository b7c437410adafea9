// Who changed what, and when.

import { html, withIds } from "../shared/dom.js";
import { when } from "./fetching.js";
import { filter, heading, pager } from "./parts.js";

export function changesPanel({ review, changes, rows }, { wanted, choose, clock }) {
  const { agent, ...requests } = review.changes_by_way;
  const total = Object.values(requests).reduce((sum, count) => sum + count, wanted.requests ? 0 : agent);
  const item = (change) =>
    html(
      "li",
      { class: change.via === "agent" ? "by-agent" : null },
      html("time", { datetime: change.time }, when(change.time, clock)),
      html("bdi", { class: "history-who" }, change.who),
      html("p", {}, withIds(change.text)),
    );
  return [
    heading("Who changed what", "", filter(["All", "Without the agent"], wanted.requests, (on) => choose({ requests: on, changes: 0 }))),
    changes.length ? html("ol", { class: "history-log" }, changes.map(item)) : html("p", { class: "empty" }, "Nothing was changed in this period."),
    pager(wanted.changes, rows.changes, total, (page) => choose({ changes: page })),
  ];
}
