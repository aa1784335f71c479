import type { VNode } from "preact";
import { Panel, Unread } from "../parts.tsx";
import { readWiring } from "../ports/read.ts";
import { type Link, type Socket, socketsOf } from "../ports/sockets.ts";
import { useReading } from "../reading.ts";

function describeLink(link: Link | undefined): string {
  if (!link?.up) return link ? "no link" : "link unknown";
  const { speed, halfDuplex } = link;
  if (!speed) return "link up";
  const rate = speed >= 1000 ? `${speed / 1000} Gbit/s` : `${speed} Mbit/s`;
  return halfDuplex ? `${rate}, half duplex` : rate;
}

/** An RJ45 socket with its lamp. The words beneath it say all that it shows. */
function Jack(): VNode {
  return (
    <svg viewBox="0 0 56 46" aria-hidden="true">
      <rect class="belay-shield" x="1" y="1" width="54" height="44" rx="4" />
      <path class="belay-hole" d="M8 7h40v24h-9v4h-4v5H21v-5h-4v-4H8z" />
      <path class="belay-pins" d="M14 7v8m4-8v8m4-8v8m4-8v8m4-8v8m4-8v8m4-8v8m4-8v8" />
      <rect class="belay-lamp" x="5" y="35" width="9" height="6" rx="1" />
    </svg>
  );
}

function Port({ socket: { label, role, link, networks } }: { socket: Socket }): VNode {
  return (
    <li class="belay-port" data-role={role} data-up={String(Boolean(link?.up))}>
      <b>{label}</b>
      <Jack />
      <span class={link?.up ? "" : "belay-quiet"}>{describeLink(link)}</span>
      <span class="belay-networks">
        {networks?.length === 0 && <span class="belay-quiet">no network</span>}
        {networks?.map(({ network, tag }) => (
          <span key={network} class="belay-badge">
            {network}
            {tag !== undefined && <small>VLAN {tag}</small>}
          </span>
        ))}
      </span>
    </li>
  );
}

export function Ports(): VNode {
  const reading = useReading(readWiring, { seconds: 5 });
  // A link that was up a while ago is not shown as up.
  const wiring = reading.trouble ? undefined : reading.value;
  const sockets = wiring ? socketsOf(wiring) : [];
  return (
    <Panel title="Ports">
      {!wiring && <Unread reading={reading} />}
      {wiring && sockets.length === 0 && <p class="belay-quiet">/etc/board.json names no ports.</p>}
      {sockets.length > 0 && (
        <figure class="belay-case">
          <ul>
            {sockets.map((socket) => (
              <Port key={socket.id} socket={socket} />
            ))}
          </ul>
          <figcaption class="belay-quiet">{wiring?.board.model?.name}</figcaption>
        </figure>
      )}
    </Panel>
  );
}
