/** On flash. Everything that a transaction syncs lies directly in this one folder. */
export const STATE_FOLDER = "/etc/belay";
export const RECORD = `${STATE_FOLDER}/record`;
export const ATTEMPT = `${STATE_FOLDER}/attempt`;
export const JOURNAL = `${STATE_FOLDER}/journal`;
/** Exists exactly while a change is unconfirmed. Renaming it to RECORD confirms the change. */
export const NEXT_RECORD = `${STATE_FOLDER}/record.next`;
/** What the boot script renames NEXT_RECORD to, once it has restored the files itself. */
export const UNDONE_RECORD = `${STATE_FOLDER}/record.undone`;
export const SNAPSHOT_PREFIX = `${STATE_FOLDER}/snapshot.`;
/** Outlives the journal, until the software of a rolled-back change is back too. */
export const SOFTWARE_DEBT = `${STATE_FOLDER}/software`;
export const HISTORY = `${STATE_FOLDER}/history`;
export const GENERATIONS = `${STATE_FOLDER}/generations`;
/** The highest serial that a signed document has brought. */
export const SERIAL = `${STATE_FOLDER}/serial`;
/** The change that waits for its moment. */
export const SCHEDULED = `${STATE_FOLDER}/scheduled`;
export const REMEMBERED_MAC = `${STATE_FOLDER}/mac`;

/** In RAM, so gone after a reboot. */
export const RUN_FOLDER = "/tmp/belay";

/** Shared with tools that were written for openwisp-config. */
export const OPENWISP_CHECKSUM = "/etc/openwisp/checksum";
export const OPENWISP_RUN_FOLDER = "/tmp/openwisp";

export function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/")) || "/";
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** For a path with no links left in it. */
export function isInRam(path: string): boolean {
  return path.startsWith("/tmp/");
}
