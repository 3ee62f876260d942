- id: jsonkeep-check
  name: jsonkeep check
  description: Report syntax errors, repeated keys and broken references in JSON-family files.
  entry: jsonkeep check
  language: python
  files: &files (?i)\.(json|jsonc|json5|jsonz|jaxn|djon|jamn|hujson|jwcc|code-workspace|code-snippets)$
  # The command spreads a large batch over the cores itself.
  require_serial: true

- id: jsonkeep-format
  name: jsonkeep format
  description: Lay JSON-family files out afresh, keeping comments and spellings.
  entry: jsonkeep format
  language: python
  files: *files
  require_serial: true
