// Correcting the agent's picture of the line: doubts, where the blocks are, and breakdowns.

import { html, update } from "../../shared/dom.js";
import { panel } from "../../shared/forms.js";
import { canChange } from "../session.js";
import { changesAreOff } from "../sign-in.js";
import { breakdowns } from "./breakdowns.js";
import { doubtList } from "./doubts.js";
import { PositionsForm } from "./positions-form.js";

const [notice, forms] = [html("div", {}), html("div", { class: "two-panels" })];
const [doubts, stations] = [html("div", {}), html("div", {})];
let positions;

export const correctView = {
  name: "correct",
  title: "Correct",

  build(root) {
    positions = new PositionsForm();
    forms.append(positions.element, panel("Breakdowns", null, stations));
    root.append(notice, panel("Doubts", "What the stations' reports leave open", doubts), forms);
  },

  draw(picture, clock) {
    [notice.hidden, forms.hidden] = [canChange(), !canChange()];
    update(doubts, doubtList(picture, clock));
    if (!canChange()) return update(notice, changesAreOff());
    positions.draw(picture);
    update(stations, breakdowns(picture, clock));
  },
};
