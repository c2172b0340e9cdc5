- id: neutral-lint
  name: neutral-lint
  description: Check Neutral TS templates for mistakes and security holes.
  entry: neutral-lint
  language: rust
  # An edit in one file can cause a finding in another, so the whole project is checked.
  files: '\.(ntpl|json)$|(^|/)neutral\.toml$'
  pass_filenames: false
