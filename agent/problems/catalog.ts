/** Every problem's stable code, with its cure. Codes are an interface: add, never rename. */
export const CURES = {
  "bad-archive": "Check the device's templates and files on the controller.",
  "bad-uci": "Correct that line where it comes from.",
  "unsafe-path": "Give the file another path.",
  "over-limit": "Make the configuration smaller.",
  "low-memory": "Free some RAM, or make the configuration smaller.",
  "damaged-config": "Correct that line on the router; `uci show` must be able to read the file.",
  "bad-settings": "Correct the setting; belay reads it again by itself.",
} as const;

export type ProblemCode = keyof typeof CURES;
