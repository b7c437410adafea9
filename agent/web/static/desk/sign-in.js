// Signing in and out.

import { openDialog } from "../shared/dialog.js";
import { byId, fill, html, update } from "../shared/dom.js";
import { button, field, input } from "../shared/forms.js";
import { sentence } from "../shared/words.js";
import { canChange, isSignedIn, session, signIn, signOut } from "./session.js";

let lastName = "";

export function showPlanner() {
  byId("planner").hidden = !canChange();
  const action = isSignedIn() ? button("Sign out", signOut) : button("Sign in", requirePlanner);
  update(byId("planner"), html("bdi", {}, session.name), action);
}

/** Says whether a planner is signed in, after asking for the password if none was. */
export async function requirePlanner() {
  if (!isSignedIn()) await new Promise(askForPassword);
  return isSignedIn();
}

/** What a view shows in place of its forms. */
export function changesAreOff() {
  return html("p", { class: "panel" }, html("b", {}, "This page can only watch. "), sentence(session.off));
}

function askForPassword(onClose) {
  const name = input({
    required: true,
    maxlength: 60,
    autocomplete: "username",
    value: lastName,
    autofocus: !lastName,
  });
  const password = input({ type: "password", required: true, autocomplete: "current-password", autofocus: !!lastName });
  const fault = html("p", { class: "fault", role: "alert" });
  const fields = [field("Your name", name, "It is recorded with your changes."), field("Planner's password", password)];
  const body = html("div", { class: "stack" }, fields, fault);
  const buttons = html("button", { class: "primary" }, "Sign in");
  const dialog = openDialog({ title: "Sign in to make changes", narrow: true, body, buttons, onSubmit, onClose });

  async function onSubmit() {
    lastName = name.value.trim();
    fill(fault);
    try {
      await signIn(lastName, password.value);
      dialog.close();
    } catch (refusal) {
      fill(fault, sentence(refusal.message));
      password.select();
    }
  }
}
