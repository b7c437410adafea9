// How a sheet was read, with its first blocks to check against the original.

import { dueMoment, tableHead } from "../../shared/cells.js";
import { html, idText } from "../../shared/dom.js";
import { URGENT } from "../../shared/marks.js";
import { capitalised, count, sentence } from "../../shared/words.js";

const MOST_SHOWN = 5;

export function describeReading(name, { blocks, account, remarks }, { stations }, clock) {
  const [summary = `read ${count(blocks.length, "block")}`, ...facts] = account;
  return html(
    "div",
    { class: "stack reading" },
    html("p", {}, html("b", {}, html("bdi", {}, name), ": "), `${summary}.`),
    html("dl", { class: "facts" }, facts.map(fact)),
    remarks.length &&
      html(
        "div",
        {},
        remarks.map((remark) => html("p", { class: "note" }, sentence(remark))),
      ),
    sample(blocks, stations, clock),
  );
}

function fact(line) {
  const [name, ...rest] = line.split(": ");
  return [html("dt", {}, capitalised(name)), html("dd", {}, rest.join(": "))];
}

function sample(blocks, stations, clock) {
  const row = ({ id, urgent, times, due }) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, urgent && html("span", { class: "urgent" }, `${URGENT} `), idText(id)),
      times.map(([, likely]) => html("td", { class: "number" }, `${+likely.toFixed(1)}`)),
      html("td", { class: "whole" }, dueMoment(due && Date.parse(due[2]) / 1000, clock)),
    );
  const which = blocks.length > MOST_SHOWN ? `The first ${MOST_SHOWN} blocks` : "The blocks";
  const caption = `${which}, with the likely minutes at each station`;
  const head = tableHead([["Block"], ...stations.map(({ number }) => [`${number}`, "number"]), ["Due"]]);
  const table = html(
    "table",
    { class: "table", "aria-label": caption },
    head,
    html("tbody", {}, blocks.slice(0, MOST_SHOWN).map(row)),
  );
  return html("div", {}, html("small", {}, caption), html("div", { class: "scrolls", tabindex: 0 }, table));
}
