import { expect, test } from "vitest";
import { FakeKernel } from "../fake-kernel.ts";
import { deviceOf, NEVER, replace, routerWith } from "./router.ts";

const FAMILY = 0x1c;
const NESTED = 0x8000;

/** wlan0 is a mesh point with one peer. Requests that are not exactly right are refused. */
function meshKernel(order: string) {
  const kernel = new FakeKernel(order);
  const a = kernel.attribute.bind(kernel);
  const int = (type: number, value: number, size = 4) => a(type, kernel.int(value, size));
  const body = (command: number, ...attributes: Buffer[]) =>
    Buffer.concat([Buffer.of(command, 1, 0, 0), ...attributes]);
  const device = [int(3, 9), int(1, 1), int(5, 7), int(38, 5745), int(98, 2000)];
  const station = [
    int(4, 40_000, 2),
    int(5, 258, 2),
    int(6, 4, 1),
    int(7, -70, 1),
    int(13, -68, 1),
    a(14 | NESTED, int(13, 11, 1)),
    a(17, kernel.int(0xfe), kernel.int(0b101010)),
    int(20, 1),
    int(21, 2),
    int(22, 3),
    int(27, 54_000),
  ];
  const exchanges: [number, boolean, Buffer, Buffer[]][] = [
    [16, false, body(3, a(2, "nl80211\0")), [body(1, int(1, FAMILY, 2))]],
    [FAMILY, true, body(5), [body(7, a(4, "wlan1\0")), body(7, a(4, "wlan0\0"), ...device)]],
    [FAMILY, false, body(31, int(1, 1)), [body(31, a(33, "NL\0"))]],
    [
      FAMILY,
      true,
      body(50, int(3, 9)),
      [body(51, a(84, int(2, -80, 1))), body(51, a(84, int(2, -101, 1), a(3)))],
    ],
    [
      FAMILY,
      true,
      body(17, int(3, 9)),
      [body(19, a(6, Buffer.of(2, 0, 0, 0, 0, 0xab)), a(21 | NESTED, ...station))],
    ],
  ];
  kernel.answer = ({ protocol, type, dump, payload }) =>
    exchanges.find(
      (known) =>
        protocol === 16 && known[0] === type && known[1] === dump && known[2].equals(payload),
    )?.[3] ?? 22;
  return kernel;
}

function meshWith(netlink: FakeKernel, iwinfo?: unknown) {
  const bench = routerWith({ mode: "mesh" });
  replace(bench, /^iwinfo/, iwinfo);
  Object.assign(bench.world, { netlink });
  return deviceOf(bench);
}

test.for(["little", "big"])(
  "without iwinfo, a %s-endian kernel describes a mesh",
  async (order) => {
    const kernel = meshKernel(order);

    expect((await meshWith(kernel)).wireless).toEqual({
      mode: "802.11s",
      ssid: "Lab",
      channel: 149,
      frequency: 5745,
      htmode: "HE80",
      country: "NL",
      tx_power: 20,
      noise: -101,
      clients: [
        {
          mac: "02:00:00:00:00:ab",
          auth: true,
          authorized: true,
          wmm: true,
          mfp: false,
          ht: false,
          vht: false,
          he: true,
          signal: -70,
          signal_avg: -68,
          noise: -101,
          throughput: 54e6,
          mesh_llid: 40_000,
          mesh_plid: 258,
          mesh_plink: "ESTAB",
          mesh_local_ps: "ACTIVE",
          mesh_peer_ps: "LIGHT SLEEP",
          mesh_non_peer_ps: "DEEP SLEEP",
        },
      ],
    });
    expect(kernel.openSockets).toBe(0);
  },
);

test("the daemon does not follow a hung iwinfo into the driver", async () => {
  expect(await meshWith(meshKernel("big"), NEVER)).not.toHaveProperty("wireless");
});

test("a silent kernel costs only the details", async () => {
  const device = await meshWith(new FakeKernel("big"));
  expect(device).toMatchObject({ type: "wireless", statistics: { rx_bytes: 1000 } });
  expect(device).not.toHaveProperty("wireless");
});
