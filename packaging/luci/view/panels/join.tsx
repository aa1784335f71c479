import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Status } from "../../../../agent/methods/status.ts";
import { Button, mayChange, Outcome, useAction } from "../action.tsx";
import { belay, type Sent } from "../belay.ts";
import { Field, Panel } from "../parts.tsx";

export function Join({ status: { controller, pending } }: { status: Sent<Status> }): VNode {
  const action = useAction();
  const [url, setUrl] = useState("");
  const [secret, setSecret] = useState("");
  const join = async (): Promise<string> => {
    const joined = await belay.join(url, secret || undefined);
    setSecret("");
    return `Joined ${joined.url} as device ${joined.uuid}.`;
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    action.run(join);
  };
  const secretHint = controller.registered
    ? "Leave it empty if the same controller has only moved."
    : "It is in the organization's settings on the controller.";
  return (
    <Panel title="Join a controller">
      <form onSubmit={submit}>
        <fieldset class="belay-fields" disabled={!mayChange()}>
          <Field id="belay-url" label="Controller URL" hint="The address of its web interface.">
            {(named): VNode => (
              <input
                {...named}
                type="text"
                inputMode="url"
                autocapitalize="off"
                spellcheck={false}
                required
                placeholder="https://openwisp.example.com"
                value={url}
                onInput={(event): void => setUrl(event.currentTarget.value)}
              />
            )}
          </Field>
          <Field id="belay-secret" label="Shared secret" hint={secretHint}>
            {(named): VNode => (
              <input
                {...named}
                type="password"
                // Or the browser would offer the router's own password.
                autocomplete="new-password"
                value={secret}
                onInput={(event): void => setSecret(event.currentTarget.value)}
              />
            )}
          </Field>
        </fieldset>
        <Button action={action} look="action" disabled={Boolean(pending)}>
          Join
        </Button>
      </form>
      <Outcome action={action} />
    </Panel>
  );
}
