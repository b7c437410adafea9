// The period at a glance.

import { html } from "../shared/dom.js";
import { chance, duration, percent, sentenceCase } from "../shared/words.js";

const NOTHING = "–";

export function headlines({ totals, bottleneck, stations }) {
  const tiles = [built(totals), onTime(totals), againstPlan(totals), busiest(bottleneck, stations)];
  const tile = ([name, value, remark]) => html("div", { class: "tile" }, html("small", {}, name), html("b", {}, value), html("small", {}, remark));
  return html("div", { class: "tiles" }, tiles.map(tile));
}

const number = (value) => value.toLocaleString("en");
const listed = (counts) => Object.entries(counts).filter(([, value]) => value).map(([what, value]) => `${number(value)} ${what}`).join(", ");

function built({ built, reworked, scrapped }) {
  const others = listed({ reworked, scrapped });
  return ["Blocks built", number(built), others && `and ${others}`];
}

function onTime({ on_time_share: share, on_time, late, no_date, unknown }) {
  const value = share === null ? NOTHING : share === 0 || share === 1 ? percent(share) : chance(share);
  return ["On time", value, listed({ "on time": on_time, late, "with no date": no_date, "not known": unknown })];
}

function againstPlan({ behind_plan_minutes: minutes }) {
  if (minutes === null) return ["Against the first plan", NOTHING];
  const value = Math.abs(minutes) < 1 ? "As planned" : `${duration(minutes)} ${minutes > 0 ? "later" : "earlier"}`;
  return ["Against the first plan", value, "for the typical block"];
}

function busiest(bottleneck, stations) {
  if (!bottleneck) return ["Bottleneck", NOTHING, stations.some((each) => each.unknown_minutes) && "too little is known"];
  const name = html("bdi", {}, sentenceCase(bottleneck.name));
  return [bottleneck.sure ? "Bottleneck" : "Likely bottleneck", name, `working or down ${percent(bottleneck.busy_share)} of the time`];
}
