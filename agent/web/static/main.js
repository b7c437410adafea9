// Joins the feed to the frame of the page and to the view in sight.

import { loadSession } from "./desk/session.js";
import { showPlanner } from "./desk/sign-in.js";
import { Clock } from "./shared/clock.js";
import { announce, latest, setLatest, watch } from "./shared/latest.js";
import { follow } from "./shell/feed.js";
import { showHeader, showLink } from "./shell/header.js";
import { Navigation } from "./shell/navigation.js";
import { showNotices } from "./shell/notices.js";
import { VIEWS } from "./views.js";

const navigation = new Navigation(VIEWS, announce);
let status = null;

function onNews(newStatus, news) {
  // An agent that was out of reach may have restarted, with other settings and no sessions.
  if (!status) loadSession();
  status = newStatus;
  if (news) setLatest(news, new Clock(news.zone, news.now));
  showStatus();
  if (news) announce();
}

function onLoss() {
  status = null;
  showStatus();
}

function showStatus() {
  showLink(status);
  showNotices(status, latest.picture, latest.clock);
}

watch((picture, clock) => {
  showHeader(picture, clock);
  showPlanner();
  showStatus();
  navigation.current.draw(picture, clock);
});
follow(onNews, onLoss);
