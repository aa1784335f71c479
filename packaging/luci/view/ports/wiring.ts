/** What the router says about its ports. Any field may be absent. */

export interface SwitchPort {
  readonly num: number;
  /** Of a socket: `lan` or `wan`, and its number on the case. */
  readonly role?: string;
  readonly index?: number;
  /** Of a port that leads to the CPU. */
  readonly device?: string;
}

/** `/etc/board.json`. */
export interface Board {
  readonly model?: { readonly name?: string };
  readonly network?: Readonly<
    Record<
      string,
      { readonly ports?: readonly string[]; readonly device?: string; readonly ifname?: string }
    >
  >;
  readonly switch?: Readonly<Record<string, { readonly ports?: readonly SwitchPort[] }>>;
}

/** From `network.device status`. */
export interface Device {
  readonly carrier?: boolean;
  /** Such as `1000F`. */
  readonly speed?: string;
  readonly parent?: string;
  readonly vid?: number;
  readonly "bridge-members"?: readonly string[];
  /** A port is written like `lan1`, `lan1:t` or `lan1:t*`. */
  readonly "bridge-vlans"?: readonly { readonly id: number; readonly ports?: readonly string[] }[];
}

export interface Interface {
  readonly interface: string;
  readonly device?: string;
}

/** A `switch_vlan` section of the `network` package. `ports` is like `1 2 0t`. */
export interface SwitchVlan {
  readonly device?: string;
  readonly vlan?: string;
  readonly vid?: string;
  readonly ports?: string | readonly string[];
}

/** From swconfig. */
export interface SwitchLink {
  readonly port: number;
  readonly link?: boolean;
  readonly speed?: number;
  readonly duplex?: boolean;
}

export interface Wiring {
  readonly board: Board;
  readonly devices: ReadonlyMap<string, Device>;
  readonly interfaces: readonly Interface[];
  /** Undefined where they may not be read. */
  readonly switchVlans: readonly SwitchVlan[] | undefined;
  /** By the switch's name. */
  readonly switchLinks: ReadonlyMap<string, readonly SwitchLink[]>;
}
