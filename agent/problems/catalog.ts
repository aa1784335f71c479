/** Every problem's stable code, with its cure. Codes are an interface: add, never rename. */
export const CURES = {
  "bad-archive": "Check the device's templates and files on the controller.",
  "bad-uci": "Correct that line where it comes from.",
  "unsafe-path": "Give the file another path.",
  "over-limit": "Make the configuration smaller.",
  "low-memory": "Free some RAM, or make the configuration smaller.",
  "damaged-config": "Correct that line on the router; `uci show` must be able to read the file.",
  "bad-settings": "Correct the setting; belay reads it again by itself.",
  "not-joined": "Run `belay join URL SECRET`.",
  "no-identity": "Check `mac_interface` and `hardware_id_script` in /etc/config/openwisp.",
  "registration-refused": "Check the shared secret, and that the organization allows registration.",
  "dns-failed": "Check the router's DNS servers, and the host name in `url`.",
  unreachable: "Check the uplink, the route and the firewall, and that the controller is running.",
  "tls-failed":
    "Check `cacert` or `capath`, and that the certificate is current and names this host.",
  "clock-wrong": "Let NTP set the clock; belay tries again as soon as it does.",
  "not-controller": "Check `url`, and whether a captive portal or proxy answers in its place.",
  "controller-busy": "Wait, or look at the controller's own log; belay tries again by itself.",
  "key-refused": "Check `uuid` and `key` against the device's page, or run `belay join` again.",
  "device-unknown": "Activate the device on the controller, or run `belay join` again.",
  "download-failed": "Look at the controller's own log; belay tries again by itself.",
  "checksum-mismatch": "Save the device on the controller again, so that it renews its checksum.",
  "ram-overlay": "Let the first boot finish, or repair the overlay file system.",
  "no-space": "Free some flash, or make the configuration smaller.",
  "storage-failed": "Look for flash errors in `dmesg`, and check that the overlay is writable.",
  busy: "Wait for the other change to end, or keep or undo it.",
  lockout: "Correct the configuration, or run `belay sync --force` to try it again.",
  "test-failed": "Correct the configuration or `test_script`, or run `belay sync --force`.",
  interrupted: "Nothing, unless it happens again with the same change.",
  "other-firmware": "Nothing: the configuration is applied afresh.",
  "restore-failed": "Free some flash or reboot; the snapshot is kept and belay goes on trying.",
  "bad-state": "Install the newer belay again, or move /etc/belay away to start afresh.",
  "health-refused":
    "Check that the controller runs openwisp-monitoring, and look at its log for the reason.",
  internal: "Report this as a fault in belay, with the log.",
} as const;

export type ProblemCode = keyof typeof CURES;
