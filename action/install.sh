# Builds the action's own checkout, unless it is a release's tag or an earlier step of the job has built it.
set -euo pipefail
cd "$GITHUB_ACTION_PATH"

if ! node -e 'process.exit(parseInt(process.versions.node, 10) >= 20 ? 0 : 1)' 2>/dev/null; then
  echo "::error::addonsmith needs Node.js 20 or later. Add actions/setup-node before this step."
  exit 1
fi
[[ -f dist/cli.cjs ]] && exit 0

# The build tools have no use for the tokens.
unset CF_API_KEY CF_API_TOKEN WOWI_API_TOKEN WAGO_API_TOKEN GITHUB_OAUTH GITHUB_API_TOKEN
echo "::group::Build addonsmith"
work=$(mktemp -d)
trap 'cd / && rm -rf "$work"' EXIT
for entry in * .npmrc; do
  [[ $entry == node_modules || $entry == dist ]] || cp -R "$entry" "$work"
done
cd "$work"
# The linter, type checker and test runner are most of the download.
npm pkg delete devDependencies.@biomejs/biome devDependencies.typescript devDependencies.vitest
npm ci --include=dev --ignore-scripts --no-audit --no-fund
node scripts/build.js
rm -rf "$GITHUB_ACTION_PATH/dist"
mv dist "$GITHUB_ACTION_PATH/dist"
echo "::endgroup::"
