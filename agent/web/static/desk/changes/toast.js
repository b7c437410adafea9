// A short word on what has just been done.

import { byId, fill, html, withIds } from "../../shared/dom.js";
import { button } from "../../shared/forms.js";

const [TO_READ_MS, TO_ACT_MS] = [5_000, 15_000];

let timer;

export function showToast(words, action, { isFault = false } = {}) {
  const hide = () => fill(byId("toast"));
  const close = button("×", hide, { class: "close", "aria-label": "Dismiss" });
  action?.addEventListener("click", hide);
  fill(byId("toast"), html("div", { class: isFault && "refused" }, html("p", {}, withIds(words)), action, close));
  clearTimeout(timer);
  if (!isFault) timer = setTimeout(hide, action ? TO_ACT_MS : TO_READ_MS);
}
