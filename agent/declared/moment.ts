/** The moment of `--at` and `belay.at`. Wall times are milliseconds. */
import { EARLIEST_TRUE_TIME } from "../net/failure.ts";
import { Refusal } from "../problems/problem.ts";

const DAY = 24 * 3600_000;
const MOMENT =
  /^(?:(\d{4}-\d\d-\d\d)[T ])?(\d?\d):(\d\d)(?::(\d\d)(\.\d+)?)? ?(?:Z|([+-])([01]\d):?([0-5]\d)?)?$/i;

export const MOMENT_FORMS =
  "2027-03-01T03:00:00Z, 03:00 or seconds since 1970; a time is UTC unless it has an offset such as +02:00";

/**
 * Undefined for text that is no moment. A time of day means its next occurrence after `now`. The
 * router's time zone is never used, so that every router reads the same moment.
 */
export function parseMoment(text: string, now: number): number | undefined {
  if (/^@?\d{10}(?:\.\d+)?$/.test(text)) return Math.round(Number(text.replace("@", "")) * 1000);
  const [, date, hour, minute, second = "00", fraction = 0, sign, hours = 0, minutes = 0] =
    MOMENT.exec(text) ?? [];
  const written = `${date ?? "1970-01-01"}T${hour?.padStart(2, "0")}:${minute}:${second}`;
  const asUtc = new Date(`${written}Z`);
  // Date would turn 30 February into March.
  if (!asUtc.toJSON()?.startsWith(written)) return undefined;
  const offset = (sign === "-" ? -60_000 : 60_000) * (60 * Number(hours) + Number(minutes));
  const moment = asUtc.getTime() + Math.round(Number(fraction) * 1000) - offset;
  if (date) return moment;
  if (now < EARLIEST_TRUE_TIME) {
    throw new Refusal("clock-wrong", `the clock has not been set, so ${text} needs its date`);
  }
  return moment + DAY * (Math.floor((now - moment) / DAY) + 1);
}

/** The moment that a document's `belay.at` names, if it has one. Throws `Refusal`. */
export function momentOf(
  { at }: { readonly at?: string | number | undefined },
  now: number,
): number | undefined {
  if (at === undefined) return undefined;
  const moment = parseMoment(`${at}`, now);
  if (moment === undefined)
    throw new Refusal("bad-document", `belay.at must be like ${MOMENT_FORMS}`);
  return moment;
}

/** Zero once the moment has come, however long ago. On a clock that is unset it never comes. */
export function timeUntil(moment: number, now: number): number {
  return now < EARLIEST_TRUE_TIME ? Infinity : Math.max(0, moment - now);
}
