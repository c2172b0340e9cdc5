name: neutral-lint
description: Check Neutral TS, Brindille, Broke, Ebi and LayoutProcessor templates for mistakes and security holes.
branding:
  icon: check-circle
  color: gray-dark

inputs:
  paths:
    description: The files and folders to check, separated by spaces. Quote one that has a space in it.
    default: .
  options:
    description: More options for neutral-lint, such as `--baseline neutral-baseline.json`.
    default: ""
  check-format:
    description: If true, a template that `neutral fmt` would change fails the step too.
    default: "false"
  sarif-file:
    description: A file to write the findings to as well, for code scanning.
    default: ""
  wheel:
    description: A wheel of neutral-lint to take the programs from. It may be a pattern that fits one file.
    default: ""

runs:
  using: composite
  steps:
    - shell: bash
      run: '"$(command -v python || command -v python3)" "$GITHUB_ACTION_PATH/scripts/action.py"'
      env:
        ACTION_REPOSITORY: ${{ github.action_repository }}
        ACTION_REF: ${{ github.action_ref }}
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_OPTIONS: ${{ inputs.options }}
        INPUT_CHECK_FORMAT: ${{ inputs.check-format }}
        INPUT_SARIF_FILE: ${{ inputs.sarif-file }}
        INPUT_WHEEL: ${{ inputs.wheel }}
