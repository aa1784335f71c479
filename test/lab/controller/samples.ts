import type { Call } from "./messages.ts";

/** A health sample that the controller accepted. */
export interface Sample {
  readonly uuid: string;
  /** As sent: `DD-MM-YYYY_HH:MM:SS.ffffff`. */
  readonly time: string | undefined;
  readonly current: boolean;
  readonly data: SampleData;
}

/** The parts that the lab reads. The controller checks only `type`, not the whole schema. */
export interface SampleData {
  readonly type: string;
  readonly general?: { readonly hostname?: string; readonly uptime?: number };
  readonly resources?: {
    readonly load?: readonly number[];
    readonly memory?: { readonly total: number; readonly free: number };
  };
  readonly interfaces?: readonly { readonly name: string; readonly [field: string]: unknown }[];
  readonly [part: string]: unknown;
}

const TIME = /^\d\d-\d\d-\d{4}_\d\d:\d\d:\d\d\.\d{1,6}$/;

/** The sample in a monitoring call, or the reason to answer 400. */
export function readSample(uuid: string, call: Call, types: readonly string[]): Sample | string {
  const time = call.fields.get("time");
  if (time !== undefined && !TIME.test(time)) return "Incorrect time format";
  let data: SampleData | null;
  try {
    data = JSON.parse(call.text);
  } catch {
    return "JSON parse error";
  }
  if (!data || !types.includes(data.type)) return 'Invalid data in "#/type"';
  return { uuid, time, current: call.fields.get("current") === "true", data };
}
