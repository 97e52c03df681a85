name: addonsmith
description: Package, check and publish a World of Warcraft addon
branding:
  icon: package
  color: orange

inputs:
  args:
    description: Arguments for addonsmith, which takes every flag of release.sh. Quotes and $NAME work; nothing is run.
    required: false
    default: ""
  game-data:
    description: >-
      true fetches and caches the game's names, so that the check also finds removed APIs, events and templates.
      Any other text but false is the arguments for `addonsmith game-data`.
    required: false
    default: "false"
  since:
    description: A branch, tag or commit. The check then shows only the findings that it did not have.
    required: false
    default: ""
  fetch:
    description: true fetches the externals before the check.
    required: false
    default: "false"
  next:
    description: true makes the check also report what the next patch breaks. It needs game-data.
    required: false
    default: "false"
  all-rules:
    description: true makes the check also run the rules that are off by default.
    required: false
    default: "false"
  strict:
    description: true makes any warning fail the check, or stop the release before its uploads.
    required: false
    default: "false"
  quiet:
    description: true prints only results and problems.
    required: false
    default: "false"
  pandoc:
    description: Has no effect, since changelogs are converted without pandoc. Accepted so that workflows need no edit.
    required: false

outputs:
  project_version:
    description: The version that was built
    value: ${{ steps.run.outputs.project_version }}
  previous_version:
    description: The tag that the changelog starts from
    value: ${{ steps.run.outputs.previous_version }}
  project_hash:
    description: The hash of the commit
    value: ${{ steps.run.outputs.project_hash }}
  project_timestamp:
    description: The time of the commit, in Unix seconds
    value: ${{ steps.run.outputs.project_timestamp }}
  release_type:
    description: release, beta or alpha
    value: ${{ steps.run.outputs.release_type }}
  archive_path:
    description: The absolute path of the zip
    value: ${{ steps.run.outputs.archive_path }}

runs:
  using: composite
  steps:
    - name: Build addonsmith, unless this is a release
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/install.sh"

    - name: Name the game data's cache
      id: game-data
      if: inputs.game-data != 'false' && inputs.game-data != ''
      shell: bash
      env:
        ADDONSMITH_ARGS: ${{ inputs.game-data }}
      run: node "$GITHUB_ACTION_PATH/action/game-data.js" name
    - name: Restore the game data
      id: restore
      if: steps.game-data.outputs.key != ''
      uses: actions/cache/restore@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        path: ${{ steps.game-data.outputs.path }}
        key: ${{ steps.game-data.outputs.key }}
        restore-keys: ${{ steps.game-data.outputs.any-week }}
    - name: Fetch the game data
      id: fetch
      if: steps.game-data.outputs.key != '' && steps.restore.outputs.cache-hit != 'true'
      shell: bash
      env:
        ADDONSMITH_ARGS: ${{ inputs.game-data }}
      run: node "$GITHUB_ACTION_PATH/action/game-data.js" fetch
    - name: Save the game data
      if: steps.fetch.outputs.fetched == 'true'
      uses: actions/cache/save@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        path: ${{ steps.game-data.outputs.path }}
        key: ${{ steps.game-data.outputs.key }}

    - name: Run addonsmith
      id: run
      shell: bash
      # Through the environment, so that the shell never reads the arguments.
      env:
        ADDONSMITH_ARGS: ${{ inputs.args }}
        ADDONSMITH_INPUT_SINCE: ${{ inputs.since }}
        ADDONSMITH_INPUT_FETCH: ${{ inputs.fetch }}
        ADDONSMITH_INPUT_NEXT: ${{ inputs.next }}
        ADDONSMITH_INPUT_ALL_RULES: ${{ inputs.all-rules }}
        ADDONSMITH_INPUT_STRICT: ${{ inputs.strict }}
        ADDONSMITH_INPUT_QUIET: ${{ inputs.quiet }}
        CACHED_GAME_DATA: ${{ steps.game-data.outputs.path }}
      run: node "$GITHUB_ACTION_PATH/action/run.js"
