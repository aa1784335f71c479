import type { UciPackage } from "../../ubus-bindings/uci/model.ts";
import { parseUci, UciSyntaxError } from "../../ubus-bindings/uci/parse.ts";
import { addTo } from "./groups.ts";

interface Known {
  readonly text: string;
  readonly result: UciPackage | UciSyntaxError;
}

/** Lets the parts of one plan parse each text once. What it returns is shared: never alter it. */
export class UciCache {
  /** A package has few texts, and comparing them is far quicker than hashing them. */
  private readonly byName = new Map<string, Known[]>();

  parse(name: string, text: string): UciPackage | UciSyntaxError {
    const known = this.find(name, text);
    if (known) return known;
    const result = tryParse(name, text);
    addTo(this.byName, name, { text, result });
    return result;
  }

  /** Undefined for text that libuci cannot read. */
  parseIfSound(name: string, text: string): UciPackage | undefined {
    const result = this.parse(name, text);
    return result instanceof UciSyntaxError ? undefined : result;
  }

  /** Only what has been parsed or remembered already. */
  recall(name: string, text: string): UciPackage | undefined {
    const known = this.find(name, text);
    return known instanceof UciSyntaxError ? undefined : known;
  }

  clear(): void {
    this.byName.clear();
  }

  /** Spares the parse of a text that was just written from `uci`. */
  remember(text: string, uci: UciPackage): void {
    addTo(this.byName, uci.name, { text, result: uci });
  }

  private find(name: string, text: string): Known["result"] | undefined {
    return this.byName.get(name)?.findLast((known) => known.text === text)?.result;
  }
}

function tryParse(name: string, text: string): UciPackage | UciSyntaxError {
  try {
    return parseUci(name, text);
  } catch (error) {
    if (error instanceof UciSyntaxError) return error;
    throw error;
  }
}
