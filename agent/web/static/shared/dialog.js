// A modal dialog. The browser keeps the focus inside it, and gives the focus back when it closes.

import { html, withIds } from "./dom.js";

let count = 0;

/** Its content is a form, so Enter in a field calls `onSubmit`. It leaves the page once it is closed. */
export function openDialog({ title, body, buttons, onSubmit, onClose, narrow }) {
  const id = `dialog-${++count}`;
  const dialog = html(
    "dialog",
    { "aria-labelledby": id, class: narrow && "narrow" },
    html(
      "form",
      { onsubmit: submit },
      html(
        "div",
        { class: "dialog-head" },
        html("h2", { id, tabindex: -1, autofocus: !body.querySelector("[autofocus]") }, withIds(title)),
        html("button", { type: "button", class: "close", "aria-label": "Close", onclick: () => dialog.close() }, "×"),
      ),
      html("div", { class: "dialog-body", tabindex: 0 }, body),
      buttons && html("div", { class: "dialog-foot buttons" }, buttons),
    ),
  );

  function submit(event) {
    event.preventDefault();
    onSubmit?.();
  }

  dialog.addEventListener("close", () => {
    dialog.remove();
    onClose?.();
  });
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
