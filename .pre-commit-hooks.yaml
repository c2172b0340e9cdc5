- id: neutral-lint
  name: neutral-lint
  description: Check Neutral TS, Brindille, Broke, Ebi and LayoutProcessor templates for mistakes and security holes.
  entry: neutral-lint
  language: rust
  # An edit in one file can cause a finding in another, so the whole project is checked.
  # Any file may be a template, and deleting one counts too.
  always_run: true
  pass_filenames: false
