import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Check } from "../../../../agent/methods/doctor.ts";
import type { Status } from "../../../../agent/methods/status.ts";
import { Button, Outcome, useAction } from "../action.tsx";
import { belay, type Sent } from "../belay.ts";
import { Panel, TroubleText } from "../parts.tsx";

const TONES = { passed: "belay-good", failed: "belay-bad", skipped: "" } as const;

function CheckLine({ check }: { check: Sent<Check> }): VNode {
  return (
    <li>
      <span class={`belay-badge ${TONES[check.result]}`}>{check.result}</span> <b>{check.name}</b>{" "}
      <span class="belay-quiet">{check.detail}</span>
      {check.problems.map((problem) => (
        <TroubleText key={problem.message} trouble={problem} />
      ))}
      {check.warnings.map((warning) => (
        <TroubleText key={warning.message} trouble={{ ...warning, mild: true }} />
      ))}
    </li>
  );
}

export function Problems({ problems }: Pick<Sent<Status>, "problems">): VNode {
  const action = useAction();
  const [checks, setChecks] = useState<Sent<readonly Check[]>>([]);
  const examine = async (): Promise<string> => {
    setChecks([]);
    const diagnosis = await belay.doctor();
    setChecks(diagnosis.checks);
    return diagnosis.cause ? "" : "No check failed.";
  };
  return (
    <Panel title="Problems">
      {problems.length === 0 && <p class="belay-headline">None</p>}
      {problems.map((problem) => (
        <TroubleText key={problem.message} trouble={problem} />
      ))}
      <Button action={action} work={examine} harmless>
        Run checks
      </Button>
      <Outcome action={action} />
      <ul>
        {checks.map((check) => (
          <CheckLine key={check.name} check={check} />
        ))}
      </ul>
    </Panel>
  );
}
