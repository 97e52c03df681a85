/** Where a workflow finds addonsmith and the addon. */
export interface WorkflowFacts {
  /** `OWNER/REPOSITORY@TAG`. */
  readonly action: string;
  /** The addon's folder from the top of the repository; empty if it is the top. */
  readonly folder: string;
  /** What the addon's tags may start with, before the version. */
  readonly tagPrefixes: readonly string[];
}

/** In GitHub's filter patterns, `+` repeats what is before it. These take v2, v1.2-beta, 1.2.3 and 417. */
const VERSIONS = ["v[0-9]*", "[0-9]+.[0-9]*", "[0-9]+"];

/** JSON is YAML too. */
const quoted = (text: string): string => JSON.stringify(text);

/** Through the environment, so that the name needs no quoting among the arguments. */
const folderVariable = (folder: string): string => `ADDON_FOLDER: ${quoted(folder)}`;

export function checkWorkflow({ action, folder }: WorkflowFacts): string {
  const check = `check${folder === "" ? "" : ' "$ADDON_FOLDER"'} --fetch`;
  return `name: Check

on:
  push:
    branches: ["**"]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest${folder === "" ? "" : `\n    env:\n      ${folderVariable(folder)}`}
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - name: Fail on any finding that the pull request adds
        if: github.event_name == 'pull_request'
        uses: ${action}
        with:
          args: ${check} --strict --since "origin/$GITHUB_BASE_REF"
          game-data: true
      - name: Fail on errors, and list the warnings
        if: github.event_name != 'pull_request'
        uses: ${action}
        with:
          args: ${check}
          game-data: true
`;
}

export function releaseWorkflow({ action, folder, tagPrefixes }: WorkflowFacts): string {
  const literal = (prefix: string): string => prefix.replace(/[\\*?+[\]!]/g, "\\$&");
  const tags = tagPrefixes.flatMap((prefix) => VERSIONS.map((version) => quoted(literal(prefix) + version)));
  return `name: Release

on:
  push:
    # Only tags that look like versions
    tags: [${tags.join(", ")}]

permissions:
  contents: write

jobs:
  release:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - name: Release with addonsmith
        uses: ${action}${folder === "" ? "" : `\n        with:\n          args: -t "$ADDON_FOLDER"`}
        env:${folder === "" ? "" : `\n          ${folderVariable(folder)}`}
          CF_API_KEY: \${{ secrets.CF_API_KEY }}
          WOWI_API_TOKEN: \${{ secrets.WOWI_API_TOKEN }}
          WAGO_API_TOKEN: \${{ secrets.WAGO_API_TOKEN }}
          GITHUB_OAUTH: \${{ secrets.GITHUB_TOKEN }}
`;
}
