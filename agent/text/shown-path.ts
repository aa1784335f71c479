const LONGEST = 200;

/** A path from outside, fit for a message: on one line, and short enough to leave room for a cause. */
export function shownPath(path: string): string {
  const short = path.length > LONGEST ? `${path.slice(0, LONGEST)}...` : path;
  return short.toWellFormed().replace(/\p{Cc}/gu, "?");
}
