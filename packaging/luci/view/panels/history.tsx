import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Change } from "../../../../agent/methods/history.ts";
import { type Action, Button, Outcome, useAction } from "../action.tsx";
import { belay, type Sent } from "../belay.ts";
import { Differences, OUTCOMES, Panel, SOURCES, Time, TroubleText, Unread } from "../parts.tsx";
import { useReading } from "../reading.ts";

function Comparison({ from, to }: { from: number; to: number }): VNode {
  const reading = useReading(() => belay.diff(from, to), { key: `${from} ${to}` });
  if (!reading.value) return <Unread reading={reading} />;
  const { changes } = reading.value;
  if (changes.length > 0) return <Differences list={changes} />;
  return <p class="belay-quiet">Its files are those of generation {from}.</p>;
}

function touched({ packages, files }: Sent<Change>): string {
  const others = files > 0 ? [`${files} other file${files > 1 ? "s" : ""}`] : [];
  return [...packages, ...others].join(", ");
}

async function goBack(generation: number): Promise<string> {
  const { outcome } = await belay.rollback(generation);
  if (outcome === "unchanged") return `The router already matches generation ${generation}.`;
  if (outcome === "confirmed") return `The router is back at generation ${generation}.`;
  // The countdown is at the top, and the change is lost unless it is seen.
  window.scrollTo(0, 0);
  return "";
}

interface EntryProps {
  readonly change: Sent<Change>;
  /** The kept generations, newest first. */
  readonly kept: readonly number[];
  readonly current: number;
  readonly pending: boolean;
  readonly action: Action;
}

function Entry({ change, kept, current, pending, action }: EntryProps): VNode {
  const [open, setOpen] = useState(false);
  const { outcome, problem, restorable } = change;
  const generation = change.generation ?? -1;
  const before = kept.find((number) => number < generation);
  const comparable = restorable && before !== undefined;
  return (
    <details onToggle={(event): void => setOpen(event.currentTarget.open)}>
      <summary>
        <span class={`belay-badge ${outcome === "applied" ? "belay-good" : "belay-bad"}`}>
          {generation < 0 ? OUTCOMES[outcome] : `Generation ${generation}`}
        </span>{" "}
        <b>{touched(change)}</b> {SOURCES[change.source]}
        {generation === current && " (in force)"} <Time iso={change.time} />
      </summary>
      {problem && <TroubleText trouble={problem} />}
      {open && comparable && <Comparison from={before} to={generation} />}
      {!comparable && !problem && <p class="belay-quiet">Nothing is kept to compare it with.</p>}
      {restorable && (
        <Button action={action} work={(): Promise<string> => goBack(generation)} disabled={pending}>
          Go back to generation {generation}
        </Button>
      )}
    </details>
  );
}

export function History({ moment, pending }: { moment: string; pending: boolean }): VNode {
  const action = useAction();
  const reading = useReading(belay.history, { key: moment });
  const { changes = [], current = 0 } = reading.value ?? {};
  const kept = changes.flatMap((change) => (change.restorable ? (change.generation ?? []) : []));
  return (
    <Panel title="History">
      {(!reading.value || reading.trouble) && <Unread reading={reading} />}
      {reading.value && changes.length === 0 && <p class="belay-quiet">There is no history yet.</p>}
      {changes.map((change, index) => (
        <Entry
          key={change.generation ?? `${change.time} ${changes.length - index}`}
          {...{ change, kept, current, pending, action }}
        />
      ))}
      <Outcome action={action} />
    </Panel>
  );
}
