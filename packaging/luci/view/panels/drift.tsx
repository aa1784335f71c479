import type { VNode } from "preact";
import { Button, Outcome, useAction } from "../action.tsx";
import { belay } from "../belay.ts";
import { Differences, Panel, Unread } from "../parts.tsx";
import { useReading } from "../reading.ts";

async function reapply(): Promise<string> {
  await belay.sync(true);
  return "The configuration was fetched and applied afresh.";
}

export function Drift({ moment, pending }: { moment: string; pending: boolean }): VNode {
  const action = useAction();
  const reading = useReading(() => belay.diff(), { key: moment, seconds: 30 });
  const { value: diff } = reading;
  const since = diff?.unconfirmed
    ? `Changed since generation ${diff.from}, the unconfirmed change included`
    : `Changed on the router since generation ${diff?.from}`;
  const lists = [
    { title: "Differs from what the controller sent", list: diff?.drift ?? [] },
    { title: since, list: diff?.changes ?? [] },
    { title: "Staged with uci, and not committed", list: diff?.staged ?? [] },
  ].filter(({ list }) => list.length > 0);
  return (
    <Panel title="Drift">
      {(!diff || reading.trouble) && <Unread reading={reading} />}
      {diff && lists.length === 0 && <p class="belay-quiet">Nothing has drifted.</p>}
      {lists.map(({ title, list }) => (
        <div key={title}>
          <h4>{title}</h4>
          <Differences list={list} />
        </div>
      ))}
      {Boolean(diff?.drift.length) && (
        <Button action={action} work={reapply} disabled={pending}>
          Restore the controller's values
        </Button>
      )}
      <Outcome action={action} />
    </Panel>
  );
}
