#!/bin/bash
# Usage: verify.sh SUITE
# A CI step for any service, to run after your solver is built. It fails if a check does, and
# leaves JUnit, JSON and Markdown in verification/. RADVERIFY_URL is the git URL to build radverify
# from, unless one is installed; RADVERIFY_TAG pins its version.
set -euo pipefail

program=radverify
if ! command -v radverify >/dev/null; then
  [[ -d .radverify ]] || git clone --quiet "${RADVERIFY_URL:?}" .radverify
  git -C .radverify checkout --quiet "${RADVERIFY_TAG:-main}"
  program=.radverify/scripts/run
fi

mkdir -p verification
"$program" check "${1:?the suite}" --quiet --junit verification/junit.xml \
  --json verification/results.json --markdown verification/summary.md
