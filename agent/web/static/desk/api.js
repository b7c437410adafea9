// Orders, commands and sheets, sent in the planner's name.

import { hurry } from "../shell/feed.js";
import { request } from "./http.js";
import { loadSession, session, tokenHeader } from "./session.js";
import { requirePlanner } from "./sign-in.js";

/** One id serves every attempt at a change, so that the agent takes the change only once. */
export function newId(topic) {
  const digits = [...crypto.getRandomValues(new Uint8Array(6))].map((byte) => byte.toString(16).padStart(2, "0"));
  return `${topic.split("/")[1]}-${digits.join("")}`;
}

export const preview = (topic, payload) => post(`preview/${topic}`, payload);

/** The agent refuses the change if the plan's `edition`, or the blocks' `positions`, are no longer as given. */
export async function send(topic, payload, { edition, positions }) {
  const seen = {
    ...(edition && { "Panelline-Edition": edition }),
    ...(positions && { "Panelline-Positions": positions }),
  };
  const reply = await post(topic, payload, seen);
  hurry();
  return reply;
}

export const readSheet = (file, options) => post(`sheet?${new URLSearchParams({ name: file.name, ...options })}`, file);

/** A session can end, or be replaced in another tab, while a planner is half-way. Nothing typed is lost then. */
async function post(path, body, headers = {}) {
  const attempt = () => request("POST", path, body, { ...headers, ...tokenHeader() });
  try {
    return await attempt();
  } catch (refusal) {
    if (refusal.status !== 401 && refusal.status !== 403) throw refusal;
    await loadSession();
    if (session.off || !(await requirePlanner())) throw refusal;
    return attempt();
  }
}
