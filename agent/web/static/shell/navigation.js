// Which view is shown. The address names it, as in #plan, and #wall is the first view with no controls.
//
// A view has a `name`, and a `title` if it is to have a tab. `build(root, redraw)` is called before it is first
// shown, and `draw(picture, clock)` whenever it comes into sight, or is in sight and there is news.

import { byId, fill, html } from "../shared/dom.js";

export class Navigation {
  #views;
  #redraw;
  #built = new Set();

  constructor(views, redraw) {
    [this.#views, this.#redraw] = [views, redraw];
    const tabs = views.filter((view) => view.title);
    fill(byId("views"), tabs.map((view) => html("a", { href: `#${view.name}` }, view.title)));
    addEventListener("hashchange", () => {
      this.#follow().focus({ preventScroll: true });
      scrollTo(0, 0);
      redraw();
    });
    this.#follow();
  }

  #follow() {
    this.current = this.#views.find((view) => location.hash === `#${view.name}`) ?? this.#views[0];
    const root = this.#rootOf(this.current);
    document.documentElement.dataset.view = this.current.name;
    document.documentElement.classList.toggle("wall", location.hash === "#wall");
    for (const each of byId("main").children) each.hidden = each !== root;
    for (const tab of byId("views").children) tab.ariaCurrent = tab.hash === `#${this.current.name}` ? "page" : null;
    return root;
  }

  #rootOf(view) {
    const id = `view-${view.name}`;
    const root = byId(id) ?? byId("main").appendChild(html("div", { id, class: "view" }));
    if (!this.#built.has(view)) {
      this.#built.add(view);
      root.tabIndex = -1;
      view.build(root, this.#redraw);
    }
    return root;
  }
}
