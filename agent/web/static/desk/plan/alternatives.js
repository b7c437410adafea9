// The plan's alternatives, and switching to one.

import { html } from "../../shared/dom.js";
import { button } from "../../shared/forms.js";
import { percent, sentenceCase } from "../../shared/words.js";
import { changePlan } from "../changes/undo.js";
import { canChange } from "../session.js";

export function alternatives({ plan, pending }, clock) {
  if (!plan) return html("p", { class: "faint" }, "No plan yet.");
  const isOutdated = pending.some((change) => change.reason !== "choose");
  const entry = (title, [end, aicd, aiss], action) =>
    html(
      "li",
      {},
      html(
        "p",
        {},
        html("b", {}, title),
        html("small", {}, `All done ${clock.full(end)}`),
        html("small", {}, `Due dates ${percent(aicd)} · starts kept ${percent(aiss)}`),
      ),
      action,
    );
  const offer = ([name, point]) => {
    const isInForce = plan.same_as_chosen.includes(name);
    const action = isInForce
      ? html("span", { class: "tag" }, "In force")
      : canChange() && !isOutdated && switchButton(name, plan.version);
    return entry(sentenceCase(name), point, action);
  };
  const entries = [entry(`Plan ${plan.version}, in force`, plan.chosen), Object.entries(plan.alternatives).map(offer)];
  return [
    html("ul", { class: "entries" }, entries),
    isOutdated && html("p", { class: "note" }, "A change is pending. The new plan will have alternatives to switch to."),
  ];
}

function switchButton(alternative, version) {
  const words = `the ${alternative.replaceAll("_", " ")} alternative`;
  const request = () => ({ topic: "commands/choose", payload: { alternative, version } });
  const choose = () =>
    changePlan({ title: `Switch to ${words}`, request, confirm: "Switch", done: `Switched to ${words}.` });
  return button("Switch", choose, { "aria-label": `Switch to ${words}` });
}
