// A row of the plan's table, or a pair of rows, on its way to another place.

import { isWaiting, latest } from "../../shared/latest.js";
import { pairOf } from "./pairs.js";

/** `#gap` counts the other rows in sight that stay above it. */
export class Lift {
  #pair;
  #others;
  #home;
  #gap;

  constructor(table, row) {
    this.row = row;
    this.#pair = pairOf(this.row.id, latest.picture.rows.filter(isWaiting));
    const rows = [...table.querySelectorAll("tr[data-position]")];
    const isLifted = (each) => this.#pair.includes(each.dataset.block);
    rows.filter(isLifted).forEach((each) => each.classList.add("lifted"));
    this.#others = rows.filter((each) => !isLifted(each));
    this.#home = this.#gap = rows.findIndex(isLifted);
  }

  get hasMoved() {
    return this.#gap !== this.#home;
  }

  /** It is counted in the newest plan, since the line may have loaded a block while the table stood still. */
  get position() {
    if (!this.hasMoved) return this.row.position;
    const rest = latest.picture.rows.filter((row) => isWaiting(row) && !this.#pair.includes(row.id));
    const index = rest.findIndex((row) => row.id === this.#neighbour.dataset.block);
    return Math.max(1, index + (this.#gap > this.#home ? 2 : 1));
  }

  /** The last row that it has passed. */
  get #neighbour() {
    return this.#others[this.#gap > this.#home ? this.#gap - 1 : this.#gap];
  }

  aimAt(y) {
    const middle = (row) => row.getBoundingClientRect().top + row.offsetHeight / 2;
    this.#goTo(this.#others.filter((row) => middle(row) < y).length);
  }

  step(rows) {
    this.#goTo(Math.max(0, Math.min(this.#others.length, this.#gap + rows)));
    this.#neighbour?.scrollIntoView({ block: "nearest" });
  }

  #goTo(gap) {
    this.#neighbour?.classList.remove("drop-above", "drop-below");
    this.#gap = gap;
    if (this.hasMoved) this.#neighbour.classList.add(gap > this.#home ? "drop-below" : "drop-above");
  }
}
