# shellcheck shell=dash
#
# sysupgrade sources this. It keeps the files that belay installed, wherever they lie: without its
# VPN's certificate, say, the router could never ask the controller for that certificate again.

# Adds to the list of paths in the file $1. agent/plan/ledger.ts defines what is read here.
belay_keep_files() {
	local path
	# A quote within a JSON string is escaped, so only a real key matches. Paths that JSON
	# had to escape are left out.
	grep -so '"path":"/[^"\\]*"' "$BELAY_ROOT/etc/belay/record" | cut -d '"' -f 4 |
		while IFS= read -r path; do
			case $path in
			/tmp/*) continue ;;
			esac
			[ -f "$BELAY_ROOT$path" ] || continue
			grep -qxF "$path" "$1" || printf '%s\n' "$path" >>"$1"
		done
	return 0
}

sysupgrade_init_conffiles="$sysupgrade_init_conffiles belay_keep_files"
