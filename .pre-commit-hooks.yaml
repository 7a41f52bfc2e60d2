- id: stratify
  name: Stratify
  description: Prove the C program that stratify.toml describes free of run-time errors
  entry: stratify check
  language: system
  files: '\.[ch]$|(^|/)stratify\.toml$'
  # The files make one program, so it is checked whole.
  pass_filenames: false
