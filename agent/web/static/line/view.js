// The live view: the stations, the Gantt chart and the side panels.

import { byId } from "../shared/dom.js";
import { showChange } from "./change.js";
import { showFront } from "./front.js";
import { showLearned } from "./learned.js";
import { showPending } from "./pending.js";
import { showSchedule } from "./schedule.js";
import { showStations } from "./stations.js";

// The charts come last, because they take the room that the rest leaves.
const PARTS = [showStations, showPending, showChange, showLearned, showFront, showSchedule];

export const lineView = {
  name: "line",
  title: "Line",

  build(_, redraw) {
    const sizes = new ResizeObserver(() => requestAnimationFrame(redraw));
    sizes.observe(byId("gantt"));
    sizes.observe(byId("front-plot"));
  },

  draw(picture, clock) {
    // A window that is being opened or resized can pass through having no width.
    if (byId("overview").clientWidth > 100) PARTS.forEach((show) => show(picture, clock));
  },
};
