// The dialog that shows a change's effect, and sends the change once the planner confirms it.

import { openDialog } from "../../shared/dialog.js";
import { fill, html } from "../../shared/dom.js";
import { button } from "../../shared/forms.js";
import { latest } from "../../shared/latest.js";
import { newId, preview, send } from "../api.js";
import { requirePlanner } from "../sign-in.js";
import { describeEffect } from "./effect.js";
import { describeRefusal } from "./refusals.js";
import { showToast } from "./toast.js";

const TYPING_PAUSE_MS = 400;
const CONFLICT = 409;
const INVALID = 422;

/**
 * Says whether the change was made. A change has a `title`, the word for its `confirm` button, and the words
 * for when it is `done`. `request()` gives its topic and payload, from its `fields` if it has any, or a hint
 * while they are not filled in. One that `correctsLine` is refused if a block moves, and cannot be undone.
 */
export async function review(change) {
  return (await requirePlanner()) && new Promise((resolve) => new Review(change, resolve));
}

class Review {
  #change;
  #dialog;
  #effect = html("div", { class: "stack effect" });
  #status = html("div", { role: "status" });
  #confirm;
  #shown = null; // the request whose effect is in sight, with what that effect rests on
  #edits = 0;
  #isAsking = false;
  #isMade = false;
  #timer;

  constructor(change, resolve) {
    this.#change = change;
    this.#confirm = html(
      "button",
      { class: change.danger ? "primary danger" : "primary", disabled: true },
      change.confirm,
    );
    this.#dialog = openDialog({
      title: change.title,
      body: html("div", { class: "stack", oninput: () => this.#onEdit() }, change.fields, this.#status, this.#effect),
      buttons: [button("Back", () => this.#dialog.close()), this.#confirm],
      onSubmit: () => this.#shown && this.#send(),
      onClose: () => resolve(this.#isMade),
    });
    this.#ask();
  }

  #onEdit() {
    this.#edits++;
    this.#wait();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#ask(), TYPING_PAUSE_MS);
  }

  #wait() {
    this.#shown = null;
    this.#confirm.disabled = true;
    this.#effect.ariaBusy = "true";
    fill(this.#status, html("p", { class: "busy" }, "Working out the effect…"));
  }

  /** One question at a time, since each can take a search. An answer that typing has overtaken is dropped. */
  async #ask() {
    if (this.#isAsking || !this.#dialog.open) return;
    const [edits, { topic, payload, hint }] = [this.#edits, this.#change.request()];
    if (hint) return this.#say(html("p", { class: "faint" }, hint));
    this.#wait();
    this.#isAsking = true;
    const asked = { topic, payload: { id: newId(topic), ...payload } };
    const answer = await preview(topic, asked.payload).catch((refusal) => refusal);
    this.#isAsking = false;
    if (edits !== this.#edits) this.#ask();
    else if (answer instanceof Error) this.#refused(answer, asked);
    else this.#show(answer, asked);
  }

  #show(answer, asked) {
    this.#shown = {
      ...asked,
      seen: { edition: answer.edition, positions: this.#change.correctsLine && answer.positions },
    };
    this.#say(html("p", { class: "spoken" }, "The effect is shown below."));
    fill(this.#effect, describeEffect(answer, latest.clock));
    this.#confirm.disabled = false;
  }

  async #send() {
    const shown = this.#shown;
    this.#shown = null;
    this.#confirm.disabled = true;
    try {
      await send(shown.topic, shown.payload, shown.seen);
    } catch (refusal) {
      if (!this.#dialog.open)
        return showToast(`${this.#change.title}: ${refusal.faults[0][1]}.`, null, { isFault: true });
      const isFinal = refusal.status === CONFLICT || refusal.status === INVALID;
      return isFinal ? this.#refused(refusal, shown) : this.#unanswered(refusal, shown);
    }
    this.#isMade = true;
    this.#dialog.close();
    showToast(this.#change.done, this.#change.afterwards?.(shown.payload.id));
  }

  #refused(refusal, asked) {
    const again = refusal.status !== INVALID && button("Look again", () => this.#ask());
    this.#say(describeRefusal(refusal, asked.payload, again));
    if (again) again.focus();
    this.#change.onRefusal?.(refusal);
  }

  /** The change may have been made, so the next attempt must be the very same request. */
  #unanswered(refusal, shown) {
    this.#shown = shown;
    this.#confirm.disabled = false;
    fill(this.#status, describeRefusal(refusal, shown.payload)).scrollIntoView({ block: "nearest" });
  }

  #say(words) {
    fill(this.#status, words);
    fill(this.#effect).ariaBusy = "false";
  }
}
