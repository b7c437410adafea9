// Taking a planner's sheet, and having the agent read it.

import { fill, html, withIds } from "../../shared/dom.js";
import { button, input, panel } from "../../shared/forms.js";
import { latest } from "../../shared/latest.js";
import { readSheet } from "../api.js";
import { Refusal } from "../http.js";
import { canChange } from "../session.js";
import { requirePlanner } from "../sign-in.js";
import { describeReading } from "./reading.js";
import { ReadingOptions } from "./reading-options.js";
import { sheetOrderForm } from "./sheet-order.js";

export class SheetPanel {
  #chooser = input({ type: "file", class: "spoken", accept: ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt,.json" });
  #zone = html(
    "label",
    { class: "drop-zone" },
    this.#chooser,
    html("b", {}, "Drop a sheet here, or choose a file"),
    html("small", {}, "Excel, OpenDocument or CSV"),
  );
  #options = new ReadingOptions(() => this.#read());
  #status = html("div", { role: "status" });
  #result = html("div", { class: "stack" });
  #file = null;
  #readings = 0;

  /** A file may be dropped anywhere in `view`, since a near miss would make the browser open it. */
  constructor(view) {
    const template = html("a", { href: "template.xlsx", download: true }, "Download an empty sheet");
    this.element = panel("From a sheet", template, this.#zone, this.#status, this.#result, this.#options.element);
    this.#chooser.addEventListener("change", () => this.#take(this.#chooser.files[0]));
    const onDrag = (event) => {
      if (view.hidden || !canChange() || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      this.#zone.classList.toggle("awaits", event.type === "dragover");
      if (event.type === "drop") this.#take(event.dataTransfer.files[0]);
    };
    for (const type of ["dragover", "dragleave", "drop"]) addEventListener(type, onDrag);
    this.#clear();
  }

  async #take(file) {
    // Otherwise the same file, saved again, could not be chosen a second time.
    this.#chooser.value = "";
    if (!file || !(await requirePlanner())) return;
    if (file.name !== this.#file?.name) this.#options.reset();
    this.#file = file;
    this.#read();
  }

  async #read() {
    const [file, number] = [this.#file, ++this.#readings];
    fill(this.#result);
    fill(this.#status, html("p", { class: "busy" }, `Reading ${file.name}…`));
    const reading = await this.#upload(file).catch((refusal) => refusal);
    if (number !== this.#readings) return;
    this.#options.element.hidden = false;
    if (reading instanceof Error) return this.#refused(reading);
    fill(this.#status, describeReading(file.name, reading, latest.picture, latest.clock));
    fill(
      this.#result,
      sheetOrderForm(file.name, reading, () => this.#clear()),
    );
  }

  async #upload(file) {
    const most = latest.picture.upload_limit;
    if (file.size > most)
      throw new Refusal(413, { error: `${file.name} is larger than the limit of ${most / 2 ** 20} MB` });
    await file
      .slice(0, 1)
      .arrayBuffer()
      .catch(() => {
        throw new Refusal(0, { error: `${file.name} has been changed or moved. Choose it again` });
      });
    return readSheet(file, this.#options.values());
  }

  #refused({ message, status }) {
    const remedies = status === 422 ? this.#options.remediesFor(message) : [button("Try again", () => this.#read())];
    const words = [html("b", {}, "The sheet was not read."), html("p", {}, withIds(message))];
    fill(
      this.#status,
      html(
        "div",
        { class: "fault", role: "alert" },
        words,
        status !== 413 && html("div", { class: "buttons" }, remedies),
      ),
    );
  }

  #clear() {
    this.#file = null;
    this.#options.element.hidden = true;
    fill(this.#status);
    fill(this.#result);
  }
}
