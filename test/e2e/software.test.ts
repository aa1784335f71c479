import { expect, test } from "vitest";
import { freshLab } from "../lab/lab.ts";

/** Installs only what it has downloaded into the folder that it was started in. */
const OPKG = `#!/bin/sh
echo "$*" >>"$BELAY_ROOT/tmp/opkg.log"
case "$*" in
*--download-only*) : >web.ipk ;;
install*)
	[ -f "$BELAY_ROOT/tmp/belay/software/web.ipk" ] || exit 255
	printf 'Package: web\\nStatus: install user installed\\n\\n' >"$BELAY_ROOT/usr/lib/opkg/status"
	printf "config web 'main'\\n\\toption port '80'\\n\\toption home '/www'\\n" >"$BELAY_ROOT/etc/config/web"
	;;
remove*) : >"$BELAY_ROOT/usr/lib/opkg/status" ;;
esac
`;

const DOCUMENT = {
  web: [{ config_name: "web", config_value: "main", port: "8080" }],
  belay: { software: { install: ["web"] } },
};

test("a document's package is planned, installed, configured and rolled back", async (context) => {
  const { router } = await freshLab(context);
  router.remove("/etc/config/openwisp");
  router.write("/bin/opkg", OPKG, 0o755);
  router.write("/usr/lib/opkg/status", "");
  router.write("/tmp/web.json", JSON.stringify(DOCUMENT));
  const file = router.path("/tmp/web.json");

  expect((await router.belay("plan", file)).stdout).toContain("install web");
  expect(router.exists("/tmp/opkg.log")).toBe(false);
  expect(await router.belay("apply", file)).toMatchObject({ code: 0 });
  expect([router.uci("web.main.port"), router.uci("web.main.home")]).toEqual(["8080", "/www"]);

  expect(await router.belay("rollback")).toMatchObject({ code: 0 });
  await router.until("the undo", () => !router.exists("/etc/belay/software"));
  expect(router.read("/usr/lib/opkg/status")).toBe("");
  expect(router.exists("/etc/config/web")).toBe(false);
});
