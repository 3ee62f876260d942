"""The well-known files, and what each one's own program reads.

This one table serves the choice of a dialect, `check`, folder walks, flat keys and, by way of a
test, the pre-commit hooks. It follows the lists of VS Code, Biome, Prettier and linguist. It leaves
out the names that other languages use too (`.prettierrc`, `.releaserc`, `*.yy`, `*.tact`, `*.ice`),
and `*.jsonl`, which holds many texts.
"""

from __future__ import annotations

import enum
import os
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple


class Reader(enum.Enum):
    """The most that a file's own program is known to read."""

    UNKNOWN = enum.auto()
    STRICT = enum.auto()
    ONLY_COMMENTS = enum.auto()  # it strips them, and reads the rest as strict JSON
    COMMENTS = enum.auto()  # and trailing commas
    MULTILINE = enum.auto()  # comments, and line breaks in strings
    JSON5 = enum.auto()


class FileKind(NamedTuple):
    """A row of the table: some files, and what is known of them."""

    reader: Reader
    # Matched against the last parts of a path in lower case. A part may have one `*`.
    globs: list[str]
    # A program writes it, so `format` passes it over in a folder, unless it is named `*.json`.
    is_generated: bool = False
    # It may be in another language, so it is read only when it is named.
    may_be_yaml: bool = False
    # The path to the object in it that holds an editor's settings, whose keys are flat.
    settings_at: tuple[str, ...] | None = None
    # The paths to the objects whose keys are names that may have dots, and whose values are never
    # objects or numbers: `"socket.io": "^4"`.
    flat_maps: tuple[tuple[str, ...], ...] = ()
    # The paths to more such objects, whose values may be anything. Each has a pattern that matches
    # a name at the start of a dotted path: the `socket.io` of `socket.io.optional`.
    names_in_maps: Mapping[tuple[str, ...], str] = {}
    # The paths to the values in which the order of keys decides, at any depth. Node takes the first
    # condition that matches, and `default` always does.
    ordered: tuple[tuple[str, ...], ...] = ()

    @property
    def takes_comments(self) -> bool:
        return self.reader not in (Reader.UNKNOWN, Reader.STRICT)

    @property
    def refuses_trailing_commas(self) -> bool:
        return self.reader in (Reader.STRICT, Reader.ONLY_COMMENTS)

    def is_walked(self, *, generated: bool) -> bool:
        """Whether a folder walk takes such a file. `generated` asks also for those of programs."""
        return (
            self is not UNLISTED and not self.may_be_yaml and (generated or not self.is_generated)
        )


def _names(text: str) -> list[str]:
    return text.split()


def _paths(text: str) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(path.split("/")) for path in text.split())


# The folders of VS Code and its forks: installed, portable and remote.
_EDITORS = [
    *_names("code code-oss code-server vscodium* cursor windsurf* positron trae* kiro void"),
    *_names("antigravity user-data .*-server/data .*-server-insiders/data .vscode-remote/data"),
    "code - *",
]
_PROFILES = ["user", "user/profiles/*", "machine"]


def _in_profiles(text: str) -> list[str]:
    folders = [f"{editor}/{profile}" for editor in _EDITORS for profile in _PROFILES]
    return [f"{folder}/{name}" for name in _names(text) for folder in folders]


# The names in flat maps whose values may be objects.
_ANY_NAME = r".+"
_BEFORE_CONDITIONS = r"(?=(\.(import|require|default|types|node|browser|module))*\Z)"
_IMPORTED_PATH = rf"#.+?{_BEFORE_CONDITIONS}"  # #util.js
_EXPORTED_PATH = rf"\.(/.*?)?{_BEFORE_CONDITIONS}"  # ./util.js
_PACKAGE = r".+?(?=(\.(optional|built|unplugged|injected))?\Z)"  # socket.io
_FEATURE = r".*/[^.:]+(\.tgz|:[0-9]+(\.[0-9]+)*|:[^.]+)?(?=\.|\Z)"  # ghcr.io/a/node:1.2

_LOG_LEVELS = _paths("""
    Logging/LogLevel Logging/Console/LogLevel Logging/Debug/LogLevel Logging/EventLog/LogLevel
    Logging/EventSource/LogLevel Logging/ApplicationInsights/LogLevel Serilog/MinimumLevel/Override
""")

# The settings of an editor that are known to be flat maps, even in a file that lacks them.
MAPS_AMONG_SETTINGS = _names("""
    files.exclude files.watcherExclude files.associations files.readonlyInclude
    files.readonlyExclude search.exclude explorer.fileNesting.patterns editor.codeActionsOnSave
    editor.quickSuggestions emmet.includeLanguages workbench.colorCustomizations
    workbench.editorAssociations workbench.editor.customLabels.patterns
    terminal.integrated.env.linux terminal.integrated.env.osx terminal.integrated.env.windows
""")

# The first row that matches counts.
KINDS = (
    FileKind(
        Reader.STRICT,
        _names("package.json bower.json"),
        flat_maps=_paths("""
            dependencies devDependencies peerDependencies optionalDependencies resolutions engines
            scripts bin browser lint-staged pnpm/overrides pnpm/patchedDependencies
            jest/moduleNameMapper jest/transform overrides
        """),
        names_in_maps={
            ("imports",): _IMPORTED_PATH,
            ("exports",): _EXPORTED_PATH,
            ("peerDependenciesMeta",): _PACKAGE,
            ("dependenciesMeta",): _PACKAGE,
        },
        ordered=_paths("exports imports publishConfig/exports publishConfig/imports"),
    ),
    FileKind(
        Reader.STRICT,
        ["composer.json"],
        flat_maps=_paths("""
            require require-dev conflict provide replace suggest scripts config/platform
            config/allow-plugins
        """),
    ),
    FileKind(Reader.STRICT, ["*.importmap"], flat_maps=_paths("imports")),
    FileKind(
        Reader.STRICT,
        _names("""
            package-lock.json npm-shrinkwrap.json packages.lock.json .all-contributorsrc .arcconfig
            .auto-changelog .bowerrc .c8rc .imgbotconfig .nycrc .tern-config .tern-project .vuerc
            .watchmanconfig *.jsonld *.webapp *.webmanifest devcontainer-lock.json
            .devcontainer-lock.json biome.json .biome.json .prettierrc.json
        """),
    ),
    FileKind(
        Reader.STRICT,
        _names("""
            composer.lock deno.lock flake.lock module.bazel.lock package.resolved pipfile.lock
            .secrets.baseline *.code-profile *.geojson *.gltf *.har *.ipynb *.sarif *.tfstate
            *.tfstate.backup *.topojson
        """),
        is_generated=True,
    ),
    FileKind(
        Reader.ONLY_COMMENTS,
        _names(".eslintrc.json .jshintrc .jshintrc.json tslint.json jest.config.json .ember-cli"),
    ),
    FileKind(
        Reader.MULTILINE,
        _names("azuredeploy*.json *.azuredeploy.json maintemplate.json database*.rules.json"),
    ),
    FileKind(
        Reader.JSON5,
        _names("""
            .babelrc .babelrc.json babel.config.json .parcelrc api-documenter.json
            api-extractor.json
        """),
    ),
    FileKind(
        Reader.COMMENTS,
        [".vscode/settings.json", ".theia/settings.json", *_in_profiles("settings.json")],
        settings_at=(),
    ),
    FileKind(Reader.COMMENTS, ["*.code-workspace"], settings_at=("settings",)),
    FileKind(
        Reader.COMMENTS,
        _names("devcontainer.json .devcontainer.json devcontainer-feature.json"),
        settings_at=("customizations", "vscode", "settings"),
        names_in_maps={("features",): _FEATURE, ("dependsOn",): _FEATURE},
    ),
    FileKind(
        Reader.COMMENTS,
        _names("tsconfig*.json jsconfig*.json *.tsconfig.json"),
        flat_maps=_paths("compilerOptions/paths"),
    ),
    FileKind(Reader.COMMENTS, _names("deno.json deno.jsonc"), flat_maps=_paths("imports")),
    FileKind(Reader.COMMENTS, [".eslintrc"], may_be_yaml=True),
    FileKind(
        Reader.COMMENTS,
        [
            *_in_profiles("keybindings.json tasks.json mcp.json snippets/*.json"),
            *_names("""
                .vscode/*.json .vscode-*/argv.json .cursor/argv.json .devcontainer/*.json
                .devcontainer-feature.json .theia/*.json .zed/*.json zed/settings.json
                zed/keymap.json zed/tasks.json *language-configuration.json *color-theme.json
                *icon-theme.json *.code-snippets

                typedoc.json .oxlintrc.json .jscsrc .swcrc .swcrc.json .hintrc .hintrc.json
                .markdownlint.json turbo.json nx.json jsr.json dprint.json *.hujson *.jwcc

                *.sublime-build *.sublime-color-scheme *.sublime-commands *.sublime-completions
                *.sublime-keymap *.sublime-macro *.sublime-menu *.sublime-mousemap
                *.sublime-project *.sublime-settings *.sublime-theme
            """),
        ],
    ),
    FileKind(
        Reader.COMMENTS,
        _names("bun.lock *.sublime-workspace *.sublime_metrics *.sublime_session"),
        is_generated=True,
    ),
    FileKind(
        Reader.UNKNOWN,
        _names("""
            .htmlhintrc .jslintrc mcmod.info *.4dform *.4dproject *.avsc *.json-tmlanguage
            *.mcmeta *.slnlaunch
        """),
    ),
    # .NET's, with names such as `Microsoft.AspNetCore`.
    FileKind(
        Reader.UNKNOWN, ["appsettings*.json"], names_in_maps=dict.fromkeys(_LOG_LEVELS, _ANY_NAME)
    ),
    # Unity's, with names such as `com.unity.timeline`.
    FileKind(Reader.UNKNOWN, ["packages/manifest.json"], flat_maps=_paths("dependencies")),
)
UNLISTED = FileKind(Reader.UNKNOWN, [])


@cache
def _globs_by_extension() -> dict[str, list[tuple[FileKind, list[str]]]]:
    """Each glob in parts, in the table's order. No glob has a `*` in its extension."""
    found: dict[str, list[tuple[FileKind, list[str]]]] = {}
    for kind in KINDS:
        for glob in kind.globs:
            found.setdefault(_extension(glob), []).append((kind, glob.split("/")))
    return found


def kind_of(path: str) -> FileKind:
    """The row for a file, or `UNLISTED`."""
    parts = os.path.abspath(path).lower().replace("\\", "/").split("/")
    for kind, glob in _globs_by_extension().get(_extension(parts[-1]), ()):
        if _is_like(parts[-1], glob[-1]) and _ends_like(parts, glob):
            return kind
    return UNLISTED


def dialect_by_extension(path: str, dialects: tuple[str, ...]) -> str | None:
    """The one among these dialects whose name is the file's extension."""
    name = os.path.basename(path).lower()
    return _extension(name) if "." in name and _extension(name) in dialects else None


def _extension(name: str) -> str:
    return name.rpartition(".")[2]


def _ends_like(parts: list[str], glob: list[str]) -> bool:
    return len(glob) <= len(parts) and all(map(_is_like, reversed(parts), reversed(glob)))


def _is_like(part: str, glob: str) -> bool:
    """Whether a part of a path matches a glob. `fnmatch` would compile a pattern for each."""
    start, star, end = glob.partition("*")
    if not star:
        return part == glob
    return part.startswith(start) and part[len(start) :].endswith(end)
