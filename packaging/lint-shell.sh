#!/bin/sh
# Runs shellcheck on every tracked file that starts as a shell script, whatever its name.
set -eu
cd "$(dirname "$0")/.."
git ls-files -z |
	xargs -0 awk 'FNR == 1 { if (/^#!.*[\/ ](ba)?sh( |$)|^# shellcheck shell=/) print FILENAME; nextfile }' |
	xargs shellcheck
