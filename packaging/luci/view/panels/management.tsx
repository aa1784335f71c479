import type { ComponentChildren, VNode } from "preact";
import type { RoundResult } from "../../../../agent/daemon/notice.ts";
import type { Status } from "../../../../agent/methods/status.ts";
import { Button, Outcome, useAction } from "../action.tsx";
import { belay, type Sent } from "../belay.ts";
import { OUTCOMES, Panel, SOURCES, Time } from "../parts.tsx";

const ROUNDS: Readonly<Record<RoundResult["outcome"], string>> = {
  unchanged: "The router is up to date.",
  applied: "A new configuration is applied.",
  staged: "A new configuration waits for its moment.",
  failed: "The check failed.",
};

async function sync(force: boolean): Promise<string> {
  return ROUNDS[(await belay.sync(force)).outcome];
}

function headline({ controller, static: signed }: Sent<Status>): string {
  if (signed) return signed.url ? `Follows the signed document ${signed.url}` : "Not managed";
  if (!controller.url) return "Not managed";
  return `${controller.registered ? "Managed by" : "Not yet registered with"} ${controller.url}`;
}

function Fact({ name, children }: { name: string; children: ComponentChildren }): VNode {
  return (
    <>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </>
  );
}

export function Management({ status }: { status: Sent<Status> }): VNode {
  const action = useAction();
  const { controller, static: signed, lastContact, lastChange } = status;
  const hasFailed = lastChange?.checksum && lastChange.outcome !== "applied";
  return (
    <Panel title="Management">
      <p class="belay-headline">{headline(status)}</p>
      <dl>
        {signed && <Fact name="Serial">{signed.serial ?? "None yet"}</Fact>}
        {!signed && controller.registered && <Fact name="Device">{controller.uuid}</Fact>}
        <Fact name="Last contact">{lastContact ? <Time iso={lastContact} /> : "None yet"}</Fact>
        <Fact name="Last change">
          {lastChange ? (
            <>
              <Time iso={lastChange.time} />
              <br />
              {OUTCOMES[lastChange.outcome]}, {SOURCES[lastChange.source]}
            </>
          ) : (
            "None yet"
          )}
        </Fact>
      </dl>
      {(signed ?? controller).url && (
        <div class="belay-buttons">
          <Button action={action} work={(): Promise<string> => sync(false)} look="action">
            Sync now
          </Button>
          {hasFailed && (
            <Button action={action} work={(): Promise<string> => sync(true)}>
              Try the change again
            </Button>
          )}
        </div>
      )}
      <Outcome action={action} />
    </Panel>
  );
}
