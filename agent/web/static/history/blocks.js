// Planned against actual, for each block built.

import { openBlock } from "../desk/block-dialog.js";
import { html } from "../shared/dom.js";
import { LATE, UNKNOWN, URGENT } from "../shared/marks.js";
import { duration } from "../shared/words.js";
import { when } from "./fetching.js";
import { deviation, filter, heading, pager } from "./parts.js";

const LEAST_REACH = 240; // minutes
const RESULTS = { on_time: ["good", "On time"], late: ["late", `${LATE} Late`], no_date: ["faint", "No date"], unknown: ["faint", "Not known"] };

export function blocksPanel({ review: { totals }, blocks, rows }, { wanted, choose, clock }) {
  const reach = Math.max(LEAST_REACH, ...blocks.map((block) => Math.abs(block.behind_plan_minutes)));
  const columns = [["Block"], ["First planned"], ["Built"], ["", "history-chart"], ["Gap", "number"], ["Result"]];
  const column = ([label, kind]) => (label ? html("th", { class: kind, scope: "col" }, label) : html("td", { class: kind }));
  const table = () =>
    html("table", { class: "table" }, html("thead", {}, html("tr", {}, columns.map(column))), html("tbody", {}, blocks.map((block) => row(block, reach, clock))));
  return [
    heading("Planned against actual", "", filter(["All", "Late"], wanted.late, (late) => choose({ late, blocks: 0 }))),
    blocks.length ? table() : html("p", { class: "empty" }, `No block was ${wanted.late ? "late" : "built"} in this period.`),
    pager(wanted.blocks, rows.blocks, wanted.late ? totals.late : totals.built + totals.reworked, (page) => choose({ blocks: page })),
  ];
}

function row(block, reach, clock) {
  const [kind, result] = RESULTS[block.result];
  const behind = block.behind_plan_minutes;
  const gap = behind === null ? "–" : Math.abs(behind) < 1 ? "as planned" : `${behind > 0 ? "+" : "−"}${duration(behind)}`;
  return html(
    "tr",
    { "data-key": `${block.id} ${block.complete_by}` },
    html(
      "th",
      { scope: "row" },
      html("button", { type: "button", class: "history-block", title: block.id, onclick: () => openBlock(block.id) }, html("bdi", {}, block.id)),
      block.urgent && html("b", { class: "urgent", title: "urgent" }, ` ${URGENT}`),
      !block.ordered && html("b", { class: "unknown", title: "in no order" }, ` ${UNKNOWN}`),
      block.rework && html("small", {}, " rework"),
    ),
    html("td", { "data-label": "Planned" }, block.first_plan ? when(block.first_plan.completion_time, clock) : "–"),
    html("td", { "data-label": "Built" }, !block.completion_time && "by ", when(block.complete_by, clock)),
    html("td", { class: "history-chart" }, deviation(behind ?? 0, reach)),
    html("td", { class: "number" }, gap),
    html("td", { class: kind, title: block.wanted_by && `Wanted by ${when(block.wanted_by, clock)}` }, block.late_by ? `${LATE} ${duration(block.late_by)} late` : result),
  );
}
