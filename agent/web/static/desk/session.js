// Whether changes are possible, and who is signed in.

import { announce } from "../shared/latest.js";
import { request } from "./http.js";

/** `off` says why nothing can be changed from here. `name` is null until a planner has signed in. */
export const session = { off: "the page has not heard from the agent yet", name: null, token: null };

export const canChange = () => session.off === null;
export const isSignedIn = () => session.name !== null;
export const tokenHeader = () => ({ "X-CSRF-Token": session.token ?? "" });

export const loadSession = () => request("GET", "session").then(adopt, () => null);
export const signIn = (name, password) => request("POST", "session", { name, password }).then(adopt);
export const signOut = () => request("DELETE", "session", undefined, tokenHeader()).then(adopt, loadSession);

function adopt(standing) {
  Object.assign(session, standing);
  announce();
}
