import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { mayChange, Refresh } from "./action.tsx";
import { belay } from "./belay.ts";
import { Countdown } from "./panels/countdown.tsx";
import { Drift } from "./panels/drift.tsx";
import { History } from "./panels/history.tsx";
import { Join } from "./panels/join.tsx";
import { Management } from "./panels/management.tsx";
import { Ports } from "./panels/ports.tsx";
import { Problems } from "./panels/problems.tsx";
import { Settings } from "./panels/settings.tsx";
import { TroubleText, Unread } from "./parts.tsx";
import { useReading } from "./reading.ts";
import type { Trouble } from "./ubus.ts";

const STOPPED: Trouble = {
  message: "belay is not running, so this router gets no configuration and sends no reports.",
  cure: "Start it under System → Startup, or with `service belay start`. If it stops again, `belay doctor` says why.",
};

export function Page(): VNode {
  const reading = useReading(belay.status, { seconds: 3 });
  const [actions, setActions] = useState(0);
  const refresh = async (): Promise<void> => {
    await reading.refresh();
    setActions((count) => count + 1);
  };
  // The object is on ubus for as long as the daemon runs.
  const stopped = reading.trouble?.code === "absent";
  const trouble = stopped ? STOPPED : reading.trouble;
  const status = stopped ? undefined : reading.value;
  // History and drift cost the router more, so they are read when they may have changed.
  const moment = JSON.stringify([status?.lastChange, !status?.pending, !trouble, actions]);
  const pending = Boolean(status?.pending);
  // A router that came unmanaged has the form near the top, where it stays once it has been used.
  const joinFirst = useRef<boolean>(undefined);
  joinFirst.current ??= status && !status.controller.registered;
  const join = status && !status.static && <Join status={status} />;
  return (
    <Refresh.Provider value={refresh}>
      <h2>Belay</h2>
      {!mayChange() && <p class="belay-quiet">Your account may look, but not change anything.</p>}
      <div role="alert">{trouble && <TroubleText trouble={trouble} />}</div>
      {!status && !trouble && <Unread reading={reading} />}
      {status && <Countdown status={status} readAt={reading.at ?? 0} />}
      {status && (
        <div class="belay-pair">
          <Management status={status} />
          <Problems problems={status.problems} />
        </div>
      )}
      {joinFirst.current && join}
      <Ports />
      {status && <Drift moment={moment} pending={pending} />}
      {status && <History moment={moment} pending={pending} />}
      {!joinFirst.current && join}
      <Settings pending={pending} />
    </Refresh.Provider>
  );
}
