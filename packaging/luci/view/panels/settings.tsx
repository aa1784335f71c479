import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { readOption } from "../../../../agent/settings/option.ts";
import { Button, mayChange, Outcome, useAction } from "../action.tsx";
import { Field, Panel, Unread } from "../parts.tsx";
import { useReading } from "../reading.ts";
import {
  faultOf,
  type Part,
  readPart,
  type Setting,
  savePart,
  settingsOf,
  type Texts,
} from "../settings.ts";
import { CallError } from "../ubus.ts";

const TITLES: Readonly<Record<Part, string>> = {
  belay: "Safety and source",
  controller: "Controller",
  monitoring: "Health reports",
};

interface ControlProps {
  readonly part: Part;
  readonly setting: Setting;
  readonly text: string;
  edit(text: string): void;
}

function Control({ part, setting, text, edit }: ControlProps): VNode {
  const { name, description, fallback, rule } = setting;
  const onInput = (event: Event): void => edit((event.currentTarget as HTMLInputElement).value);
  const draw = (named: object): VNode => {
    if (rule.kind !== "boolean") {
      const plain = { autocomplete: "off", autocapitalize: "off", spellcheck: false } as const;
      return (
        <input
          {...named}
          {...plain}
          type="text"
          placeholder={fallback}
          value={text}
          onInput={onInput}
        />
      );
    }
    const flag = readOption(rule, text);
    return (
      <select {...named} value={flag === undefined ? "" : Number(flag)} onChange={onInput}>
        <option value="">default ({fallback})</option>
        <option value="1">on</option>
        <option value="0">off</option>
      </select>
    );
  };
  return (
    <Field
      id={`belay-${part}-${name}`}
      label={name}
      hint={description}
      fault={faultOf(setting, text)}
    >
      {draw}
    </Field>
  );
}

function Form({ part, pending }: { part: Part; pending: boolean }): VNode {
  const action = useAction();
  const reading = useReading(async () => (await readPart(part)) ?? {}, { key: String(pending) });
  const [edits, setEdits] = useState<Texts>({});
  const { value: saved, trouble } = reading;
  if (trouble?.code === "denied" && !mayChange()) {
    return <p class="belay-quiet">This file holds secrets, so your account may not read it.</p>;
  }
  if (!saved) return <Unread reading={reading} />;

  const settings = settingsOf(part);
  const save = async (): Promise<string> => {
    const bad = settings.find((setting) => faultOf(setting, edits[setting.name] ?? ""));
    if (bad) {
      throw new CallError({
        message: `Nothing is saved: ${bad.name} must be ${bad.rule.allowed}.`,
      });
    }
    if (Object.keys(edits).length === 0) return "Nothing was changed.";
    await savePart(part, edits);
    await reading.refresh();
    // What was typed meanwhile is still to be saved.
    setEdits((now) =>
      Object.fromEntries(Object.entries(now).filter(([name, text]) => text !== edits[name])),
    );
    return "Saved.";
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    action.run(save);
  };
  return (
    <form onSubmit={submit}>
      <fieldset class="belay-fields" disabled={!mayChange()}>
        {settings.map((setting) => (
          <Control
            key={setting.name}
            {...{ part, setting }}
            text={edits[setting.name] ?? saved[setting.name] ?? ""}
            edit={(text): void => setEdits((now) => ({ ...now, [setting.name]: text }))}
          />
        ))}
      </fieldset>
      <Button action={action} look="action" disabled={pending}>
        Save
      </Button>
      {pending && <p class="belay-quiet">Keep or undo the unconfirmed change first.</p>}
      <Outcome action={action} />
    </form>
  );
}

export function Settings({ pending }: { pending: boolean }): VNode {
  return (
    <Panel title="Settings">
      <p class="belay-quiet">
        An empty field has its default. A time is seconds, or like 5m or 2h.
      </p>
      {(Object.keys(TITLES) as Part[]).map((part) => (
        <details key={part}>
          <summary>
            <b>{TITLES[part]}</b>
          </summary>
          <Form part={part} pending={pending} />
        </details>
      ))}
    </Panel>
  );
}
