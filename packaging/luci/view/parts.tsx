/** Small pieces that several panels show. */
import type { ComponentChildren, VNode } from "preact";
import type { Difference } from "../../../agent/diff/difference.ts";
import { printDifferences } from "../../../agent/diff/print.ts";
import type { Change } from "../../../agent/methods/history.ts";
import type { Sent } from "./belay.ts";
import type { Reading } from "./reading.ts";
import type { Trouble } from "./ubus.ts";

export const SOURCES: Readonly<Record<Change["source"], string>> = {
  controller: "from the controller",
  static: "from the signed document",
  guard: "made with belay guard",
  local: "made with belay apply",
  rollback: "going back to an earlier generation",
  initial: "as belay found the router",
};

export const OUTCOMES: Readonly<Record<Change["outcome"], string>> = {
  applied: "Applied",
  refused: "Refused",
  "rolled-back": "Undone",
};

interface PanelProps {
  readonly title: string;
  readonly urgent?: boolean;
  readonly children: ComponentChildren;
}

export function Panel({ title, urgent, children }: PanelProps): VNode {
  return (
    <section class={`belay-panel ${urgent ? "belay-urgent belay-warn" : ""}`} aria-label={title}>
      <h3>{title}</h3>
      {children}
    </section>
  );
}

/** Text in which backticks mark code. */
export function Prose({ text }: { text: string }): VNode {
  const pieces = text.split(/`([^`]+)`/);
  return (
    <>{pieces.map((piece, index) => (index % 2 ? <code key={index}>{piece}</code> : piece))}</>
  );
}

export function TroubleText({ trouble }: { trouble: Trouble }): VNode {
  return (
    <div class={`belay-note ${trouble.mild ? "belay-warn" : "belay-bad"}`}>
      <p class="belay-message">
        <Prose text={trouble.message} />
      </p>
      {trouble.cure && (
        <p>
          <Prose text={trouble.cure} />
        </p>
      )}
    </div>
  );
}

/** What stands in for a value that has not been read. */
export function Unread({ reading: { trouble } }: { reading: Reading<unknown> }): VNode {
  return trouble ? <TroubleText trouble={trouble} /> : <p class="belay-quiet">Reading…</p>;
}

/** In the browser's time zone. */
export function Time({ iso }: { iso: string }): VNode {
  const shown = new Date(iso).toLocaleString([], { dateStyle: "medium", timeStyle: "medium" });
  return <time dateTime={iso}>{shown}</time>;
}

const MARKS = new Map([
  ["+", "belay-good"],
  ["-", "belay-bad"],
  ["~", "belay-warn"],
]);

/** The very lines that `belay diff` prints, with its masks and escapes. */
export function Differences({ list }: { list: Sent<readonly Difference[]> }): VNode {
  const whole = list.map((each) => ({
    ...each,
    before: each.before ?? null,
    after: each.after ?? null,
  }));
  const lines = printDifferences(whole, false).match(/\S.*/g) ?? [];
  return (
    <div class="belay-diff">
      {lines.map((line, index) => (
        <div key={index} class={MARKS.get(line.charAt(0)) ?? "belay-path"}>
          {line}
        </div>
      ))}
    </div>
  );
}

interface FieldProps {
  readonly id: string;
  readonly label: string;
  readonly hint: string;
  readonly fault?: string;
  /** Draws the control, with the attributes that tie it to its label and hint. */
  children(named: { id: string; "aria-describedby": string; "aria-invalid": boolean }): VNode;
}

export function Field({ id, label, hint, fault, children }: FieldProps): VNode {
  return (
    <div class="belay-field">
      <label for={id}>{label}</label>
      {children({ id, "aria-describedby": `${id}-hint`, "aria-invalid": Boolean(fault) })}
      <p id={`${id}-hint`} class={fault ? "belay-note belay-bad" : "belay-quiet"}>
        <Prose text={fault ?? hint} />
      </p>
    </div>
  );
}
