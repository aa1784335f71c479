/** Buttons that ask the router for something, and the line that says how it went. */
import { type ComponentChildren, createContext, type VNode } from "preact";
import { useContext, useEffect, useRef, useState } from "preact/hooks";
import { TroubleText } from "./parts.tsx";
import { type Trouble, troubleOf } from "./ubus.ts";

/** Reads the router's state afresh. */
export const Refresh = createContext((): Promise<void> => Promise.resolve());

export function mayChange(): boolean {
  return L.hasViewPermission() !== false;
}

export interface Action {
  readonly busy: boolean;
  readonly result?: string | Trouble;
  /** `work` gives the sentence for its success. Does nothing while other work is under way. */
  run(work: () => Promise<string>): void;
  forget(): void;
}

export function useAction(): Action {
  const refresh = useContext(Refresh);
  const [state, setState] = useState<Pick<Action, "busy" | "result">>({ busy: false });
  const perform = async (work: () => Promise<string>): Promise<void> => {
    setState({ busy: true });
    const result = await work().catch(troubleOf);
    await refresh();
    setState({ busy: false, result });
  };
  return {
    ...state,
    run: (work) => void (state.busy || perform(work)),
    forget: () => setState(({ busy }) => ({ busy })),
  };
}

interface ButtonProps {
  readonly action: Action;
  /** Without it, the button submits its form. */
  readonly work?: () => Promise<string>;
  readonly look?: "action" | "positive" | "negative" | "neutral";
  /** It changes nothing, so a read-only user may press it. */
  readonly harmless?: boolean;
  readonly disabled?: boolean;
  readonly children: ComponentChildren;
}

export function Button({ action, work, look = "neutral", ...props }: ButtonProps): VNode {
  return (
    <button
      type={work ? "button" : "submit"}
      class={`btn cbi-button cbi-button-${look}`}
      disabled={props.disabled || !(props.harmless || mayChange())}
      // Not `disabled`, which would drop the keyboard's focus.
      aria-disabled={action.busy}
      onClick={work && ((): void => action.run(work))}
    >
      {props.children}
    </button>
  );
}

/** Takes the focus if the button that was pressed has gone. */
export function Outcome({ action: { busy, result } }: { action: Action }): VNode {
  const line = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (result && document.activeElement === document.body) line.current?.focus();
  }, [result]);
  return (
    <div class="belay-outcome" role="status" tabIndex={-1} ref={line}>
      {busy && <p class="belay-quiet">Working…</p>}
      {typeof result === "object" && <TroubleText trouble={result} />}
      {result && typeof result === "string" && <p class="belay-note belay-good">{result}</p>}
    </div>
  );
}
