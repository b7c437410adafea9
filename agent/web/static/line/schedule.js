// Which blocks the Gantt chart shows. Rows keep a readable height, so a long plan comes in pages.

import { openBlock } from "../desk/block-dialog.js";
import { canChange } from "../desk/session.js";
import { byId, fill, html } from "../shared/dom.js";
import { gantt, rowsThatFit } from "./gantt.js";
import { legend } from "./legend.js";
import { overview } from "./overview.js";

const BUILT_ROWS_AT_HOME = 2;
// A wall screen that somebody paged through must not stay on next month.
const RETURN_HOME_MS = 120_000;

let picture, clock, returnHome;
let chosenFirst = null;
let page = { first: 0, size: 0 };

export function showSchedule(newPicture, newClock) {
  [picture, clock] = [newPicture, newClock];
  const { rows } = picture;
  byId("schedule").classList.toggle("no-blocks", !rows.length);
  fill(byId("legend"), rows.length && legend(picture));
  const size = rowsThatFit(byId("gantt"));
  const first = Math.max(0, Math.min(chosenFirst ?? homeRow(rows), rows.length - size));
  const last = Math.min(rows.length, first + size);
  page = { first, size };
  fill(byId("shown"), rows.length > size && `blocks ${first + 1}–${last} of ${rows.length}`);
  byId("earlier").disabled = first === 0;
  byId("later").disabled = last === rows.length;
  byId("home").disabled = chosenFirst === null;
  fill(byId("overview"), rows.length && overview(rows, first, last, byId("overview")));
  fill(byId("gantt"), rows.length ? gantt(rows.slice(first, last), picture, clock, byId("gantt")) : howToBegin());
}

function howToBegin() {
  const step = canChange() ? [html("a", { href: "#add" }, "Add work"), " to begin."] : "Send a plan to begin.";
  return html("p", { class: "empty" }, "No blocks yet. ", step);
}

function homeRow(rows) {
  return rows.filter((row) => row.place === "built").length - BUILT_ROWS_AT_HOME;
}

function turnTo(first) {
  if (!picture) return;
  chosenFirst = first;
  clearTimeout(returnHome);
  if (first !== null) returnHome = setTimeout(() => turnTo(null), RETURN_HOME_MS);
  showSchedule(picture, clock);
}

// A wall screen has nobody to close a dialog.
byId("gantt").addEventListener("click", ({ target }) => {
  const row = target.closest(".name")?.closest("[data-block]");
  if (row && !document.documentElement.classList.contains("wall")) openBlock(row.dataset.block);
});
byId("earlier").addEventListener("click", () => turnTo(page.first - page.size));
byId("later").addEventListener("click", () => turnTo(page.first + page.size));
byId("home").addEventListener("click", () => turnTo(null));
byId("overview").addEventListener("pointerdown", ({ clientX }) => {
  const { left, width } = byId("overview").getBoundingClientRect();
  if (picture) turnTo(Math.round(((clientX - left) / width) * picture.rows.length - page.size / 2));
});
