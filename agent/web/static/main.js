// Joins the feed to the parts of the page.

import { showChange } from "./change.js";
import { Clock } from "./clock.js";
import { byId } from "./dom.js";
import { follow } from "./feed.js";
import { showFront } from "./front.js";
import { showHeader, showLink } from "./header.js";
import { showLearned } from "./learned.js";
import { showNotices } from "./notices.js";
import { showPending } from "./pending.js";
import { showSchedule } from "./schedule.js";
import { showStations } from "./stations.js";

// The charts come last, because they take the room that the rest leaves.
const PARTS = [showHeader, showStations, showPending, showChange, showLearned, showFront, showSchedule];

let picture = null;
let clock = null;

function draw() {
  // A window that is being opened or resized can pass through having no width.
  if (picture && byId("overview").clientWidth > 100) PARTS.forEach((show) => show(picture, clock));
}

function onNews(status, news) {
  if (news) [picture, clock] = [news, new Clock(news.zone, news.now)];
  showLink(status);
  showNotices(status, picture, clock);
  if (news) draw();
}

function onLoss() {
  showLink(null);
  showNotices(null, picture, clock);
}

const sizes = new ResizeObserver(() => requestAnimationFrame(draw));
sizes.observe(byId("gantt"));
sizes.observe(byId("front-plot"));
follow(onNews, onLoss);
