import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Status } from "../../../../agent/methods/status.ts";
import { Button, Outcome, useAction } from "../action.tsx";
import { belay, type Sent } from "../belay.ts";
import { Panel, SOURCES, Time } from "../parts.tsx";

/** Runs on the browser's clock, and so goes on when the change has cut the browser off. */
function Clock({ deadline }: { deadline: number }): VNode {
  const [, tick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => tick(performance.now()), 250);
    return (): void => clearInterval(timer);
  }, []);
  const left = Math.max(0, Math.ceil((deadline - performance.now()) / 1000));
  return (
    <span class="belay-clock" role="timer">
      {Math.floor(left / 60)}:{String(left % 60).padStart(2, "0")}
    </span>
  );
}

async function keep(): Promise<string> {
  await belay.confirm();
  return "The change is kept.";
}

async function undo(): Promise<string> {
  const { outcome } = await belay.rollback();
  return outcome === "cancelled" ? "The staged change is cancelled." : "The change is undone.";
}

export function Countdown({ status, readAt }: { status: Sent<Status>; readAt: number }): VNode {
  const action = useAction();
  const { pending, staged } = status;
  const left = pending?.secondsLeft ?? undefined;
  // What was said of one change must not stand under the next.
  useEffect(() => {
    if (pending) action.forget();
  }, [Boolean(pending)]);
  return (
    <>
      {pending && (
        <Panel title="Unconfirmed change" urgent>
          <div class="belay-countdown">
            {left !== undefined && <Clock deadline={readAt + left * 1000} />}
            <p role="alert">
              A change {SOURCES[pending.source]}{" "}
              {left === undefined
                ? "is being made."
                : "is live. Unless it is confirmed in time, the router undoes it by itself."}
            </p>
            <div class="belay-buttons">
              <Button action={action} work={keep} look="positive" disabled={left === undefined}>
                Keep
              </Button>
              <Button action={action} work={undo} look="negative">
                Undo
              </Button>
            </div>
          </div>
        </Panel>
      )}
      {staged && !pending && (
        <Panel title="Staged change">
          <div class="belay-countdown">
            <p>
              A change waits for <Time iso={staged.at} />.
            </p>
            <Button action={action} work={undo} look="negative">
              Cancel it
            </Button>
          </div>
        </Panel>
      )}
      <Outcome action={action} />
    </>
  );
}
