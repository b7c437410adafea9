// Banners for whatever makes the picture less than the truth.

import { remedyButtons } from "../desk/correct/doubts.js";
import { canChange, isSignedIn } from "../desk/session.js";
import { byId, html, update, withIds } from "../shared/dom.js";
import { someOf } from "../shared/words.js";

const MOST_DOUBTS = 3;

/** `status` is null while the agent does not answer, and `picture` until it first has. */
export function showNotices(status, picture, clock) {
  const notices = [...alarms(status, picture, clock), ...(picture ? cautions(picture, clock) : [])];
  const banner = ([level, title, text, wayOut]) =>
    html("p", { class: `notice ${level}`, "data-key": title + text }, html("b", {}, title), withIds(` ${text} `), wayOut);
  // Only what is new is written, since a screen reader announces every write.
  update(byId("notices"), notices.map(banner));
}

const toTheDesk = () => html("a", { href: "#correct", class: "not-on-wall" }, "Correct the line");

function* doubtNotices({ doubts, positions }) {
  if (location.hash === "#correct") return;
  for (const doubt of doubts.slice(0, MOST_DOUBTS)) {
    const [{ label, command }] = doubt.remedies;
    if (!canChange()) yield ["caution", "Doubt.", `${doubt.text} ${label}:`, html("code", {}, command)];
    else yield ["caution", "Doubt.", doubt.text, isSignedIn() ? remedyButtons(doubt, positions) : toTheDesk()];
  }
  if (doubts.length > MOST_DOUBTS) yield ["caution", `${doubts.length - MOST_DOUBTS} more doubts.`, "", toTheDesk()];
}

function* alarms(status, picture, clock) {
  if (!status) {
    const age = picture ? `This is the line as it was on ${clock.full(picture.now)}. ` : "";
    yield ["alarm", "No contact with the agent.", `${age}The page keeps trying.`];
    return;
  }
  if (status.health_faults.length) yield ["alarm", "The agent needs a restart:", `${status.health_faults.join("; ")}.`];
  for (const fault of status.output_faults) yield ["alarm", "The broker holds messages back.", `The agent ${fault}.`];
  if (!status.connected) {
    yield ["alarm", "The agent has lost the broker.", "It hears no events or orders, and the line gets no plans."];
  }
}

function* cautions(picture, clock) {
  if (picture.plan?.fallback) {
    yield ["caution", "Fallback plan.", "The search failed, so urgent blocks simply go first."];
  }
  if (picture.possible_gap !== null) {
    const when = clock.full(picture.possible_gap);
    yield [
      "caution",
      "Possible gap.",
      `Messages may have been lost before ${when}. Check the line and send sync.`,
      canChange() && toTheDesk(),
    ];
  }
  yield* doubtNotices(picture);
  const unknown = picture.rows.filter((row) => row.unknown && row.place === "on_line").map((row) => row.id);
  if (unknown.length) {
    yield ["caution", "Unknown block.", `No order names ${someOf(unknown)}, so typical times are assumed.`];
  }
  const suspects = picture.stations.filter((station) => station.clock_suspect).map((station) => station.number);
  if (suspects.length) {
    yield [
      "caution",
      "Suspect clock.",
      `Times from station ${someOf(suspects)} cannot be right; the agent uses its own.`,
    ];
  }
  if (picture.resumes > picture.now + 1) {
    yield ["calm", "Outside working time.", `Work resumes on ${clock.full(picture.resumes)}.`];
  }
}
