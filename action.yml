name: shadeport test
description: Holds every variant of your shaders to its snapshot, with no GPU

inputs:
  paths:
    description: Shaders, projects and folders to search, one on each line
    default: .
  shard:
    description: The part of the work to do, as I/N
    default: 1/1
  unused:
    description: What `--unused` does about a baseline that nothing uses
    default: fail
  arguments:
    description: More arguments for `shadeport test`, one on each line
    default: ""
  working-directory:
    description: Where to run it, which is the folder that holds snapshots/
    default: .
  report:
    description: The name of the artifact that holds a failed run's report. The shard follows it
    default: shadeport-report

runs:
  using: composite
  steps:
    - id: program
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action" key
    - id: restore
      uses: actions/cache/restore@v4
      with:
        key: ${{ steps.program.outputs.key }}
        path: ${{ steps.program.outputs.folder }}
    - shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action" install
    # Before the test, so that a run that fails still warms the cache.
    - if: steps.restore.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        key: ${{ steps.program.outputs.key }}
        path: ${{ steps.program.outputs.folder }}
    - id: test
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        PATHS: ${{ inputs.paths }}
        SHARD: ${{ inputs.shard }}
        UNUSED: ${{ inputs.unused }}
        ARGUMENTS: ${{ inputs.arguments }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action" test
    - if: failure() && steps.test.outcome == 'failure'
      uses: actions/upload-artifact@v4
      with:
        name: ${{ inputs.report }}-${{ steps.test.outputs.shard }}
        path: ${{ steps.test.outputs.report }}
