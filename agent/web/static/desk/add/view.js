// Adding work, from a sheet or by typing one urgent block.

import { html, update } from "../../shared/dom.js";
import { canChange } from "../session.js";
import { changesAreOff } from "../sign-in.js";
import { SheetPanel } from "./sheet-panel.js";
import { UrgentForm } from "./urgent-form.js";

const [notice, forms] = [html("div", {}), html("div", { class: "two-panels" })];
let urgentForm;

export const addView = {
  name: "add",
  title: "Add work",

  build(root) {
    urgentForm = new UrgentForm();
    forms.append(new SheetPanel(root).element, urgentForm.element);
    root.append(notice, forms);
  },

  draw(picture, clock) {
    [notice.hidden, forms.hidden] = [canChange(), !canChange()];
    if (canChange()) urgentForm.draw(picture, clock);
    else update(notice, changesAreOff());
  },
};
