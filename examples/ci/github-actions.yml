# Copy to .github/workflows/verify.yml, and verify.sh beside your suite. Set the repository
# variables RADVERIFY_URL and RADVERIFY_TAG, and put in your own build command.
name: Verify
on: [push, pull_request]

jobs:
  verify:
    runs-on: ubuntu-latest
    container: debian:12
    env:
      RADVERIFY_URL: ${{ vars.RADVERIFY_URL }}
      RADVERIFY_TAG: ${{ vars.RADVERIFY_TAG }}
    steps:
      - run: apt-get update && apt-get install --yes git ca-certificates g++ make
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: .radverify
          key: radverify-${{ vars.RADVERIFY_TAG }}
      - run: make
      - run: ./verify.sh suite.toml
      - if: always()
        run: cat verification/summary.md >> "$GITHUB_STEP_SUMMARY"
