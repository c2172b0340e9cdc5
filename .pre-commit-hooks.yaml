- id: neutral-lint
  name: neutral-lint
  description: Check Neutral TS, Brindille, Broke, Ebi and LayoutProcessor templates for mistakes and security holes.
  entry: neutral-lint
  # pre-commit runs `pip install .` here, which takes the release's wheel: see scripts/build_backend.py.
  language: python
  # An edit in one file can cause a finding in another, so the whole project is checked.
  # Any file may be a template, and deleting one counts too.
  always_run: true
  pass_filenames: false
