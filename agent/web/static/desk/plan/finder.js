// Which blocks the plan's table shows: those that the search or the filter finds, a page at a time.

import { html, update } from "../../shared/dom.js";
import { button, input } from "../../shared/forms.js";
import { isWaiting } from "../../shared/latest.js";
import { count } from "../../shared/words.js";

const PAGE = 50;
const FILTERS = {
  Waiting: isWaiting,
  "On the line": (row) => row.place === "on_line",
  Urgent: (row) => row.urgent,
  Late: (row) => row.late_by,
  "At risk": (row) => row.at_risk,
  Pinned: (row) => row.pinned,
};

export class Finder {
  pager = html("div", { class: "buttons pager" });
  #search = input({
    type: "search",
    placeholder: "Find a block",
    "aria-label": "Find a block",
    oninput: () => this.#turnTo(0),
  });
  #filters = html("div", { class: "buttons filters", role: "group", "aria-label": "Show" });
  controls = html("div", { class: "finder" }, this.#search, this.#filters);
  #filter = "Waiting";
  #first = 0;
  #redraw;

  constructor(redraw) {
    this.#redraw = redraw;
  }

  /** The rows to show. It brings its own controls up to date too. */
  page(rows) {
    const found = rows.filter(this.#matcher());
    this.#first = Math.min(this.#first, Math.max(0, Math.ceil(found.length / PAGE) - 1) * PAGE);
    update(
      this.#filters,
      Object.keys(FILTERS).map((name) => this.#filterButton(name)),
    );
    update(this.pager, this.#pagerFor(found.length));
    return found.slice(this.#first, this.#first + PAGE);
  }

  /** A search takes the place of the filter, and also looks among the blocks lately built. */
  #matcher() {
    const words = this.#search.value.trim().toLowerCase();
    if (!words) return (row) => row.place !== "built" && FILTERS[this.#filter](row);
    return (row) => [row.id, row.kind, row.notes].some((text) => text?.toLowerCase().includes(words));
  }

  #filterButton(name) {
    const choose = () => {
      [this.#filter, this.#search.value] = [name, ""];
      this.#turnTo(0);
    };
    return button(name, choose, { "aria-pressed": `${name === this.#filter && !this.#search.value.trim()}` });
  }

  #pagerFor(total) {
    const [first, last] = [this.#first, Math.min(total, this.#first + PAGE)];
    const words =
      total > PAGE
        ? `${first + 1}–${last} of ${count(total, "block")}`
        : total
          ? count(total, "block")
          : "No blocks to show";
    const turn = (label, to, disabled) => button(label, () => this.#turnAndScrollTo(to), { disabled });
    return [
      html("p", { class: "faint", role: "status" }, words),
      total > PAGE && [turn("‹ Earlier", first - PAGE, first === 0), turn("Later ›", last, last === total)],
    ];
  }

  #turnAndScrollTo(first) {
    this.#turnTo(first);
    this.controls.scrollIntoView({ block: "nearest" });
  }

  #turnTo(first) {
    this.#first = first;
    this.#redraw();
  }
}
