// What a planner can do to a waiting block. Each action opens a review of its effect.

import { html } from "../../shared/dom.js";
import { field, input, tickBox } from "../../shared/forms.js";
import { isWaiting, latest } from "../../shared/latest.js";
import { changePlan } from "../changes/undo.js";
import { pairOf } from "./pairs.js";

const command = (name, row, fields) => ({ topic: `commands/${name}`, payload: { block: row.id, ...fields } });

/** `position` is where the planner has dropped it, if anywhere. */
export function move(row, position) {
  const waiting = latest.picture.rows.filter(isWaiting);
  const pair = pairOf(row.id, waiting);
  const [moved, others] = [
    waiting.filter(({ id }) => pair.includes(id)),
    waiting.filter(({ id }) => !pair.includes(id)),
  ];
  const place = input({
    type: "number",
    min: 1,
    max: others.length + 1,
    required: true,
    value: position ?? moved[0].position,
    autofocus: !position,
  });
  const isPinned = moved.some((each) => each.pinned);
  // A search that is pending would otherwise put the block wherever it sees fit.
  const pin = input({ type: "checkbox", checked: isPinned || latest.picture.pending.some((change) => change.search) });
  const name = pair.length > 1 ? `the pair ${pair.join(" and ")}` : `block ${row.id}`;

  function request() {
    if (!place.validity.valid) return { hint: `Give a position from 1 to ${others.length + 1}.` };
    if (+place.value === moved[0].position)
      return { hint: `It is at position ${moved[0].position} now. Give another.` };
    // The block behind it names the place, which then holds even if the line loads a block meanwhile.
    return command("move", row, { before: others[place.value - 1]?.id ?? null, pinned: pin.checked });
  }

  const fields = html(
    "div",
    { class: "fields" },
    field("Position", place),
    tickBox(pin, "Pin it there", "Without a pin, a later plan may move it again."),
  );
  return changePlan({ title: `Move ${name}`, fields, request, confirm: "Move", done: `Moved ${name}.` });
}

export function togglePin(row) {
  const [name, verb, done] = row.pinned ? ["unpin", "Unpin", "Unpinned"] : ["pin", "Pin", "Pinned"];
  const title = `${verb} block ${row.id}${row.pinned ? "" : ` at position ${row.position}`}`;
  return changePlan({ title, request: () => command(name, row), confirm: verb, done: `${done} block ${row.id}.` });
}

export function toggleUrgent(row) {
  const state = row.urgent ? "not urgent" : "urgent";
  return changePlan({
    title: `Mark block ${row.id} as ${state}`,
    request: () => command("update", row, { urgent: !row.urgent }),
    confirm: `Mark as ${state}`,
    done: `Marked block ${row.id} as ${state}.`,
  });
}

export function changeDates(row) {
  const { clock } = latest;
  const dateField = (instant, autofocus) =>
    input({ type: "datetime-local", max: "9999-12-31T23:59", value: instant && clock.typed(instant), autofocus });
  const [due, release] = [dateField(row.due?.[2], true), dateField(row.release)];
  const instantIn = (control) => (control.value ? clock.instantTyped(control.value) : null);

  function request() {
    if (!due.validity.valid || !release.validity.valid) return { hint: "Give both the day and the time." };
    const changes = {
      ...(due.value !== due.defaultValue && { due: movedWindow(row.due, instantIn(due)) }),
      ...(release.value !== release.defaultValue && { release: instantIn(release) }),
    };
    return Object.keys(changes).length
      ? command("update", row, changes)
      : { hint: `Give a new date, in ${clock.zone} time.` };
  }

  const fields = html(
    "div",
    { class: "fields" },
    field("Due", due, "When it is wanted by. Empty means no date."),
    field("Release", release, "When its material is there. Empty means now."),
  );
  return changePlan({
    title: `Change the dates of block ${row.id}`,
    fields,
    request,
    confirm: "Change the dates",
    done: `Changed the dates of block ${row.id}.`,
  });
}

/** A due window keeps its shape round the new wanted-by date. */
function movedWindow(corners, wantedBy) {
  if (!corners || wantedBy === null) return wantedBy;
  return corners.map((corner) => corner && corner + wantedBy - corners[2]);
}

export function cancel(row) {
  return changePlan({
    title: `Cancel block ${row.id}`,
    request: () => command("cancel", row),
    confirm: "Cancel the block",
    danger: true,
    done: `Cancelled block ${row.id}.`,
  });
}
