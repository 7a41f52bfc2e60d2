name: Stratify
description: Prove C programs free of run-time errors
inputs:
  tarball:
    description: The path or address of stratify-VERSION-linux-ARCH.tar.gz. Without one, Stratify is built from source.
    default: ""
  arguments:
    description: What follows "stratify check", as a shell would read it. Not needed where there is a stratify.toml.
    default: ""
  sarif:
    description: The file that the results are written to, for code scanning.
    default: stratify.sarif
runs:
  using: composite
  steps:
    - shell: bash
      env:
        TARBALL: ${{ inputs.tarball }}
        ARGUMENTS: ${{ inputs.arguments }}
        SARIF: ${{ inputs.sarif }}
      run: '"$GITHUB_ACTION_PATH/scripts/action"'
