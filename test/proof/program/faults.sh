#!/bin/sh
# `npm run test:faults`: runs this folder's tests in a mount namespace of their own.
set -eu
cd "$(dirname "$0")/../../.."

if ! strace -o /dev/null true; then
	echo "test:faults needs strace, and leave to trace its own children" >&2
	exit 1
fi
as_root=
[ "$(id -u)" = 0 ] || as_root=--map-root-user
if ! unshare --mount $as_root true; then
	echo "test:faults needs a mount namespace: run it as root, or allow user namespaces" >&2
	exit 1
fi

BELAY_OUTER_MOUNTS=$(readlink /proc/self/ns/mnt)
export BELAY_OUTER_MOUNTS
exec unshare --mount $as_root node_modules/.bin/vitest run \
	--config test/proof/program/vitest.config.ts "$@"
