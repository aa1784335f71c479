#!/bin/sh
# `npm run build`: installs the npm packages if they are missing, then runs build/main.ts.
# `npm run package` gives `package` as the first argument, for package/main.ts.
set -eu
cd "$(dirname "$0")/.."

lacks_packages() {
	# shellcheck disable=SC2016 # JavaScript, not shell
	node -e '
		const { dependencies, devDependencies } = require("./package.json");
		const missing = (name) => !fs.existsSync(`node_modules/${name}/package.json`);
		process.exit(Object.keys({ ...dependencies, ...devDependencies }).some(missing) ? 0 : 1);
	'
}

# Takes a lock on descriptor 9, in place of the one before.
take_turn() {
	exec 9>"$cache/$1.lock"
	flock -n 9 || {
		echo "build: waiting for another build" >&2
		flock 9
	}
}

if ! node -e 'process.exit(parseInt(process.versions.node) >= 20 ? 0 : 1)'; then
	echo "build: Node 20 or later is needed" >&2
	exit 1
fi

cache=${BELAY_CACHE:-.cache}
mkdir -p "$cache"

take_turn npm
if lacks_packages; then
	echo "build: installing the npm packages" >&2
	npm ci --include=dev 9>&-
fi

# Builds with the same arguments take turns, so the engine is compiled once and the newest wins.
take_turn "build-$(echo "$*" | cksum | cut -d' ' -f1)"
task=build
if [ "${1-}" = package ]; then
	task=package
	shift
fi
node_modules/.bin/tsx "packaging/$task/main.ts" "$@" 9>&-
