#!/bin/sh
# `npm run test:sanitize`: runs the host and end-to-end tests on dist/sanitize/belay. Reports go to
# files, so one counts even if the test never looks at how that process ended.
set -eu
cd "$(dirname "$0")/../../.."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 1' HUP INT TERM
reports=$scratch/reports
mkdir "$reports"

# Beside ASan, GCC's UBSan writes only to standard error. So it aborts, and ASan files that.
export ASAN_OPTIONS="log_path=$reports/report:handle_abort=1"
export UBSAN_OPTIONS="log_path=$reports/report:abort_on_error=1:print_stacktrace=1"

has_reports() {
	[ -n "$(ls "$reports")" ]
}

# Silence means something only if a fault would have broken it.
${CC:-cc} -fsanitize=address,undefined -fno-sanitize-recover=all \
	test/proof/program/canary.c -o "$scratch/canary"
for fault in memory overflow; do
	"$scratch/canary" "$fault" 2>/dev/null || true
	if ! has_reports; then
		echo "test:sanitize: a deliberate $fault fault left no report" >&2
		exit 1
	fi
	rm "$reports"/*
done

[ $# -gt 0 ] || set -- test/agent/host test/e2e
status=0
# The sanitized program is several times slower, and must still meet the tests' real deadlines.
BELAY_PROGRAM=$PWD/dist/sanitize/belay node_modules/.bin/vitest run --maxWorkers=1 "$@" || status=$?
if has_reports; then
	tail -v -n +1 "$reports"/* >&2
	echo "test:sanitize: the sanitizers made the reports above" >&2
	exit 1
fi
echo "test:sanitize: no sanitizer report"
exit "$status"
