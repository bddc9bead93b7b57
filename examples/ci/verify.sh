#!/bin/bash
# Usage: verify.sh SUITE
# A CI step for any service, to run after your solver is built. It fails if a check does, and
# leaves JUnit, JSON and Markdown in verification/. RADVERIFY_URL is the git URL to build radverify
# from, unless one is installed; RADVERIFY_TAG pins its version.
set -euo pipefail

# CI keeps folders between runs, and an earlier pass must not outlive a failure of any kind.
mkdir -p verification
rm -f verification/{junit.xml,results.json,summary.md}
note_early_end() {
  [[ -e verification/summary.md ]] ||
    echo "**FAIL.** The checks did not run to their end; see the log." >verification/summary.md
}
trap note_early_end EXIT

program=radverify
if ! command -v radverify >/dev/null; then
  # A kept clone may lack the tag, or hold an older state of a branch.
  [[ -d .radverify ]] || git clone --quiet "${RADVERIFY_URL:?}" .radverify
  git -C .radverify fetch --quiet --force --tags origin
  version=${RADVERIFY_TAG:-main}
  if git -C .radverify show-ref --quiet --verify "refs/remotes/origin/$version"; then
    version=origin/$version
  fi
  git -C .radverify checkout --quiet --detach "$version" --
  program=.radverify/scripts/run
fi

"$program" check "${1:?the suite}" --quiet --junit verification/junit.xml \
  --json verification/results.json --markdown verification/summary.md
