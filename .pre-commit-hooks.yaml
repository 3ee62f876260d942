# The patterns follow src/jsonkeep/known_files.py, and a test holds them to it.
# `--` ends the options, so that a file may be named `-x.json`.
- id: jsonkeep-check
  name: jsonkeep check
  description: Report syntax errors, repeated keys and schema violations in JSON-family files.
  entry: jsonkeep check
  args: ["--"]
  language: python
  files: |
    (?ix) \.(
      json|jsonc|json5|jsonz|jaxn|djon|jamn|jsonc-multiline
      |4dform|4dproject|avsc|code-profile
      |code-snippets|code-workspace|geojson|gltf|har|hujson|importmap|ipynb
      |json-tmlanguage|jsonld|jwcc|mcmeta|sarif|slnlaunch|sublime-build
      |sublime-color-scheme|sublime-commands|sublime-completions|sublime-keymap|sublime-macro
      |sublime-menu|sublime-mousemap|sublime-project|sublime-settings|sublime-theme
      |sublime-workspace|sublime_metrics|sublime_session|tfstate|tfstate\.backup|topojson
      |webapp|webmanifest
    )$ | (^|/)(
      \.all-contributorsrc|\.arcconfig|\.auto-changelog|\.babelrc|\.bowerrc|\.c8rc
      |\.ember-cli|\.hintrc|\.htmlhintrc|\.imgbotconfig|\.jscsrc|\.jshintrc
      |\.jslintrc|\.nycrc|\.parcelrc|\.secrets\.baseline|\.swcrc|\.tern-config
      |\.tern-project|\.vuerc|\.watchmanconfig|bun\.lock|composer\.lock|deno\.lock
      |flake\.lock|mcmod\.info|module\.bazel\.lock|package\.resolved|pipfile\.lock
    )$
  # The command spreads a large batch over the cores itself.
  require_serial: true

- id: jsonkeep-format
  name: jsonkeep format
  description: Lay JSON-family files out afresh, keeping comments and spellings.
  entry: jsonkeep format
  args: ["--"]
  language: python
  files: |
    (?ix) \.(
      json|jsonc|json5|jsonz|jaxn|djon|jamn|jsonc-multiline
      |4dform|4dproject|avsc|code-snippets
      |code-workspace|hujson|importmap|json-tmlanguage|jsonld|jwcc|mcmeta|slnlaunch
      |sublime-build|sublime-color-scheme|sublime-commands|sublime-completions|sublime-keymap
      |sublime-macro|sublime-menu|sublime-mousemap|sublime-project|sublime-settings
      |sublime-theme|webapp|webmanifest
    )$ | (^|/)(
      \.all-contributorsrc|\.arcconfig|\.auto-changelog|\.babelrc|\.bowerrc|\.c8rc
      |\.ember-cli|\.hintrc|\.htmlhintrc|\.imgbotconfig|\.jscsrc|\.jshintrc
      |\.jslintrc|\.nycrc|\.parcelrc|\.swcrc|\.tern-config|\.tern-project|\.vuerc
      |\.watchmanconfig|mcmod\.info
    )$
  require_serial: true
