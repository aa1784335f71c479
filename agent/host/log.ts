import host from "belay:host";
import { close, getpid } from "qjs:os";
import { encodeText } from "../../ubus-bindings/text.ts";
import type { Log, LogLevel } from "../world/world.ts";
import type { Root } from "./root.ts";
import { errorsAreWatched, logToStderr } from "./terminal.ts";

const DAEMON_FACILITY = 3 << 3;
const SEVERITY: Readonly<Record<LogLevel, number>> = { error: 3, warning: 4, info: 6, debug: 7 };

export const stderrLog: Log = (level, message): void => {
  logToStderr(`belay: ${level === "info" ? "" : `${level}: `}${escaped(message)}\n`);
};

export function openLog(root: Root): Log {
  return (level, message): void => {
    const priority = DAEMON_FACILITY | SEVERITY[level];
    const sent = send(root, `<${priority}>${timestamp()} belay[${getpid()}]: ${escaped(message)}`);
    if (!sent || errorsAreWatched) stderrLog(level, message);
  };
}

/** A socket for each line: lines are rare, and the log daemon may have restarted since the last. */
function send(root: Root, line: string): boolean {
  let fd: number | undefined;
  try {
    fd = host.connect(root.locate("/dev/log"), true);
    host.send(fd, encodeText(line));
    return true;
  } catch {
    return false;
  } finally {
    if (fd !== undefined) close(fd);
  }
}

/** `Jan  5 10:00:00`, which log daemons expect at the start and cut off. */
function timestamp(): string {
  const [, month, day = "", , time] = new Date().toString().split(" ");
  return `${month} ${day.replace(/^0/, " ")} ${time}`;
}

/** Control characters, and bytes that are not text, would forge lines or drive a terminal. */
function escaped(message: string): string {
  return message.replace(/[\p{Cc}\p{Surrogate}\u2028\u2029]/gu, (character) => {
    if (character === "\n") return "\\n";
    const code = character.charCodeAt(0);
    if (code === 0x2028 || code === 0x2029) return `\\u${code.toString(16)}`;
    return `\\x${(code & 0xff).toString(16).padStart(2, "0")}`;
  });
}
