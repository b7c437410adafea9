// Choosing a new place for a row, by dragging its handle or with the arrow keys.

import { fill, html } from "../../shared/dom.js";
import { isWaiting, latest } from "../../shared/latest.js";
import { move } from "./actions.js";
import { Lift } from "./lift.js";

const DRAG_STARTS_AT = 6; // pixels
const SCROLLS_WITHIN = 90; // pixels of the window's edge
const STEPS = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };

/** While a row `isLifted` the table must not be redrawn, so `onSettled` is called when it can be again. */
export class Reordering {
  announcer = html("p", { class: "spoken", "aria-live": "assertive" });
  #table;
  #onSettled;
  #lift = null;
  #pointer = null;

  constructor(table, onSettled) {
    [this.#table, this.#onSettled] = [table, onSettled];
    const onHandle = (type, action) =>
      table.addEventListener(type, (event) => {
        const handle = event.target.closest(".handle");
        if (handle) action(event, handle);
      });
    onHandle("pointerdown", (event, handle) => this.#press(event, handle));
    onHandle("pointermove", (event, handle) => this.#drag(event, handle));
    onHandle("pointerup", () => this.#release());
    onHandle("keydown", (event, handle) => this.#key(event, handle));
    onHandle("click", (event, handle) => this.#click(event, handle));
    onHandle("pointercancel", () => this.#settle());
    onHandle("focusout", () => this.#lift && this.#settle());
  }

  get isLifted() {
    return this.#lift !== null;
  }

  #press(event, handle) {
    if (event.button !== 0) return;
    handle.setPointerCapture(event.pointerId);
    this.#pointer = { from: event.clientY, y: event.clientY, isDown: true, hasDragged: false };
  }

  #drag({ clientY }, handle) {
    const pointer = this.#pointer;
    if (!pointer?.isDown) return;
    pointer.y = clientY;
    if (!pointer.hasDragged && Math.abs(clientY - pointer.from) > DRAG_STARTS_AT) {
      pointer.hasDragged = true;
      this.#lift = new Lift(this.#table, rowOf(handle));
      this.#keepScrolling(pointer);
    }
    this.#lift?.aimAt(clientY);
  }

  #keepScrolling(pointer) {
    if (!pointer.isDown || !this.#lift) return;
    const beyond = Math.min(0, pointer.y - SCROLLS_WITHIN) + Math.max(0, pointer.y - innerHeight + SCROLLS_WITHIN);
    scrollBy(0, beyond / 5);
    this.#lift.aimAt(pointer.y);
    requestAnimationFrame(() => this.#keepScrolling(pointer));
  }

  #release() {
    if (!this.#pointer) return;
    this.#pointer.isDown = false;
    if (this.#pointer.hasDragged && this.#lift) this.#drop();
  }

  #key(event, handle) {
    if (event.key === "Escape" && this.#lift) {
      fill(this.announcer, "It stays where it is.");
      this.#settle();
    } else if (event.key in STEPS) {
      event.preventDefault();
      this.#lift ??= new Lift(this.#table, rowOf(handle));
      this.#lift.step(STEPS[event.key]);
      fill(this.announcer, `To position ${this.#lift.position}. Press Enter to see the effect.`);
    }
  }

  /** A click that ends a drag has been dealt with. One made by a key has a `detail` of 0. */
  #click({ detail }, handle) {
    if (detail && this.#pointer?.hasDragged) return;
    if (this.#lift) this.#drop();
    else move(rowOf(handle));
  }

  #drop() {
    const { row, position, hasMoved } = this.#lift;
    this.#settle();
    if (hasMoved) move(row, position);
  }

  #settle() {
    if (this.#pointer) this.#pointer.isDown = false;
    this.#lift = null;
    this.#onSettled();
  }
}

function rowOf(handle) {
  const id = handle.closest("tr").dataset.block;
  return latest.picture.rows.find((row) => row.id === id && isWaiting(row));
}
