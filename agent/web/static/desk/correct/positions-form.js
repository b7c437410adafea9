// Stating what is really on each station, and in each buffer.

import { fill, html, idText, update } from "../../shared/dom.js";
import { button, input, panel, select, submitting, tickBox } from "../../shared/forms.js";
import { isWaiting, latest } from "../../shared/latest.js";
import { stationName } from "../../shared/words.js";
import { review } from "../changes/review.js";

const MOST_SUGGESTED = 30;
const SPARE_PLACES = 6; // shown in a buffer that has room for many more
const FATES = [
  ["", "Let the agent judge"],
  ["built", "It is built"],
  ["waiting", "It still waits"],
];

/** It follows the line until the planner types in it. */
export class PositionsForm {
  #places = html("div", { class: "places" });
  #suggestions = html("datalist", { id: "blocks-near-the-line" });
  #leftOut = html("div", { class: "places" });
  #stale = html(
    "p",
    { class: "note", hidden: true },
    "A block has moved since you began. Check what you have typed, or start again.",
  );
  #stations = [];
  #buffers = new Map();
  #fates = new Map();
  #filledAt = null;
  #isTouched = false;

  constructor() {
    const buttons = html(
      "div",
      { class: "buttons" },
      html("button", { class: "primary" }, "Show the effect"),
      button("Start again", () => this.#startAgain()),
    );
    const events = { onsubmit: submitting(() => this.#submit()), oninput: () => this.#onEdit() };
    const form = html(
      "form",
      { class: "stack", ...events },
      this.#places,
      this.#leftOut,
      this.#stale,
      buttons,
      this.#suggestions,
    );
    this.element = panel("What is on each station", "Type what you see. Leave a free place empty.", form);
  }

  draw(picture) {
    const near = [
      ...picture.rows.filter((row) => row.place === "on_line"),
      ...picture.rows.filter(isWaiting).slice(0, MOST_SUGGESTED),
    ];
    update(
      this.#suggestions,
      near.map((row) => html("option", { value: row.id })),
    );
    if (!this.#isTouched) this.#fillFrom(picture);
    this.#stale.hidden = this.#filledAt === picture.positions;
  }

  #fillFrom({ stations, buffers: whole, rows, positions }) {
    const buffers = whole.map((buffer) => ({
      ...buffer,
      places: Math.min(buffer.places, buffer.blocks.length + SPARE_PLACES),
    }));
    const layout = JSON.stringify([stations.map(stationName), buffers.map(({ after, places }) => [after, places])]);
    if (layout !== this.#places.dataset.layout) this.#build(stations, buffers, layout);
    stations.forEach(({ block }, index) => {
      const { id, finished } = this.#stations[index];
      id.value = block ?? "";
      finished.checked = rows.some((row) => row.id === block && row.finished);
    });
    for (const { after, blocks } of buffers)
      this.#buffers.get(after).forEach((id, index) => (id.value = blocks[index] ?? ""));
    this.#filledAt = positions;
  }

  #build(stations, buffers, layout) {
    const idField = (label) =>
      input({ list: this.#suggestions.id, maxlength: 128, "aria-label": label, placeholder: "empty" });
    const placeFields = ({ after, places }) =>
      Array.from({ length: places }, (_, index) => idField(`Buffer after station ${after}, place ${index + 1}`));
    this.#buffers = new Map(buffers.map((buffer) => [buffer.after, placeFields(buffer)]));
    this.#stations = stations.map(({ number }) => ({
      id: idField(`Block on station ${number}`),
      finished: input({ type: "checkbox", "aria-label": `Finished at station ${number}` }),
    }));
    const lines = stations.map((station, index) => [
      html(
        "div",
        { class: "place" },
        html("span", {}, stationName(station)),
        this.#stations[index].id,
        tickBox(this.#stations[index].finished, "Finished"),
      ),
      this.#buffers.has(station.number) && bufferLine(this.#buffers.get(station.number)),
    ]);
    fill(this.#places, lines).dataset.layout = layout;
  }

  /** A block that the planner has taken out of the form must have gone somewhere. */
  #onEdit() {
    this.#isTouched = true;
    const { stations, buffers } = this.#stated();
    const stated = new Set([...stations, ...(buffers ?? []).flat()]);
    const ids = latest.picture.rows
      .filter((row) => row.place === "on_line" && !stated.has(row.id))
      .map((row) => row.id);
    if (JSON.stringify(ids) === JSON.stringify([...this.#fates.keys()])) return;
    this.#fates = new Map(ids.map((id) => [id, this.#fates.get(id) ?? select(FATES)]));
    fill(
      this.#leftOut,
      [...this.#fates].map(([id, fate]) =>
        html("label", { class: "place left-out" }, html("span", {}, "Where is ", idText(id), "?"), fate),
      ),
    );
  }

  #stated() {
    const idIn = (field) => field.value.trim() || null;
    const after = (_, index) => (this.#buffers.get(index + 1) ?? []).map(idIn).filter(Boolean);
    const withFate = (fate) => [...this.#fates].filter(([, field]) => field.value === fate).map(([id]) => id);
    return {
      stations: this.#stations.map(({ id }) => idIn(id)),
      buffers: this.#buffers.size ? this.#stations.slice(1).map(after) : null,
      finished: this.#stations
        .filter(({ finished }) => finished.checked)
        .map(({ id }) => idIn(id))
        .filter(Boolean),
      waiting: withFate("waiting"),
      built: withFate("built"),
    };
  }

  async #submit() {
    const payload = this.#stated();
    const change = {
      title: "Correct the line",
      confirm: "Correct the line",
      done: "The line is corrected.",
      correctsLine: true,
    };
    if (await review({ ...change, request: () => ({ topic: "commands/sync", payload }) })) this.#startAgain();
  }

  #startAgain() {
    this.#isTouched = false;
    this.#fates.clear();
    fill(this.#leftOut);
    this.draw(latest.picture);
  }
}

function bufferLine(fields) {
  const label = html("span", {}, "Buffer", fields.length > 1 && html("small", {}, " (next to leave first)"));
  return html("div", { class: "place in-buffer" }, label, html("span", { class: "buffer-places" }, fields));
}
