// Blocks that must enter one directly after the other move as one.

/** The ids of the waiting blocks that are tied to this one, in their order and with it among them. */
export function pairOf(id, waiting) {
  const ids = new Set(waiting.map((row) => row.id));
  const tied = waiting.filter((row) => ids.has(row.follows));
  const leaders = new Map(tied.map((row) => [row.id, row.follows]));
  const followers = new Map(tied.map((row) => [row.follows, row.id]));
  const group = [id];
  while (leaders.has(group[0]) && group.length < ids.size) group.unshift(leaders.get(group[0]));
  while (followers.has(group.at(-1)) && group.length < ids.size) group.push(followers.get(group.at(-1)));
  return group;
}
