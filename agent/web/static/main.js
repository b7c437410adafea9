// Joins the feed to the frame of the page and to the view in sight.

import { Clock } from "./shared/clock.js";
import { follow } from "./shell/feed.js";
import { showHeader, showLink } from "./shell/header.js";
import { Navigation } from "./shell/navigation.js";
import { showNotices } from "./shell/notices.js";
import { VIEWS } from "./views.js";

let picture = null;
let clock = null;
const navigation = new Navigation(VIEWS, draw);

function draw() {
  if (!picture) return;
  showHeader(picture, clock);
  navigation.current.draw(picture, clock);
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

follow(onNews, onLoss);
