- id: lmo-fmt
  name: lmo fmt
  description: Give rule files the standard layout.
  entry: lmo fmt
  language: python
  files: \.lmo$

- id: lmo-check
  name: lmo check
  description: Find errors and likely mistakes in rule files and projects.
  entry: lmo check
  language: python
  files: \.(lmo|ya?ml|csv|xlsx)$
  pass_filenames: false

- id: lmo-test
  name: lmo test
  description: Run the tests in rule files.
  entry: lmo test
  language: python
  files: \.(lmo|ya?ml|csv|xlsx)$
  pass_filenames: false
