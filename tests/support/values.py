"""Random values of each dialect's own types, with hostile strings and keys."""

import math
from datetime import UTC, datetime
from decimal import Decimal

from jsonkeep import HOLE, UNDEFINED, Encoded, Tagged

STRINGS = [
    *("", " ", "a", "word", "two words", " padded ", "models/a.glb", "true", "Null", "NaN", "12"),
    *("12:30", "1e5", "-", ".5", "// no", "/* no */", "*/", "# no", "a, b", "]", "}", "[", "a=b"),
    *('"', "'", "`", "``", '`"`', "'''", '"""', "\"'", "\\", "\\n", "C:\\new\\", "${x}", "$ref"),
    *("\n", "\nlead", "trail\n", "a\r\nb", "\r", "\t", "\0", "\x1f", "\x7f", "\x85", "\u2028"),
    *("é", "日本語", "\U0001f422", "\ufeff", "\xa0", "%true", "_Date(1)", ";", "x" * 90, "+", "~/"),
]
NUMBERS = [0, 1, -1, 7, 255, 4096, -1000000, 2**53, 0.5, -2.5, 3.0, -0.0, 1e22, 1.5e-9, 1e300]
NON_FINITE = [math.inf, -math.inf, math.nan]
BINARY = [b"\xff", b"\x00\xfe\n", b"\xff`\"`'", bytes(range(256))]
OWN_SCALARS = {
    "json": [2**70, "\ud800", "\udc80"],
    "jsonc": [2**70, "\ud800"],
    "jsonc-multiline": [2**70, "\ud800"],
    "json5": [2**70, "\udc80", *NON_FINITE],
    "djon": [math.inf, -math.inf, "\ud800", "\udc80", *BINARY],
    "jaxn": [2**70, b"", b"hi", *BINARY, *NON_FINITE],
    "jamn": [
        2**64 - 1,
        b"",
        b"hi",
        Encoded("hex", "6869"),
        Encoded("a b", "#["),
        *BINARY,
        *NON_FINITE,
    ],
    "jsonz": [
        *(2**70, UNDEFINED, b"", b"hi", "\ud800", *NON_FINITE),
        *map(Decimal, ["0.10", "-3", "1E+400", "NaN", "-Infinity", "0." + "1" * 40]),
        datetime(2024, 5, 6, 7, 8, 9, 10000, tzinfo=UTC),
    ],
}
TAGS = {"jsonz": ["Point", "Größe", "Vec3"], "jamn": ["f32", "i8_3", "two words"]}


def random_string(rng):
    return "".join(rng.choice(STRINGS) for _ in range(rng.choice([1, 1, 1, 2, 3])))


def random_key(rng):
    return rng.choice("abcdefgh") if rng.random() < 0.6 else random_string(rng)


def random_scalar(rng, dialect=None):
    pool = rng.choice([[None, True, False], NUMBERS, None, None, OWN_SCALARS.get(dialect)])
    return rng.choice(pool) if pool else random_string(rng)


def random_value(rng, dialect=None, depth=2, element=False):
    """Without a dialect, a value that every dialect holds."""
    if element and dialect == "jsonz" and rng.random() < 0.1:
        return HOLE
    kind, size = rng.random() if depth else 1, rng.randint(0, 4)
    if kind < 0.2:
        value = {random_key(rng): random_value(rng, dialect, depth - 1) for _ in range(size)}
    elif kind < 0.4:
        value = [random_value(rng, dialect, depth - 1, element=True) for _ in range(size)]
    else:
        value = random_scalar(rng, dialect)
    has_built_in_tag = dialect == "jsonz" and isinstance(value, bytes | datetime)
    if dialect in TAGS and rng.random() < 0.12 and not has_built_in_tag:
        return Tagged(rng.choice(TAGS[dialect]), value)
    return value


def without_tags(value):
    while isinstance(value, Tagged):
        value = value.value
    if isinstance(value, dict):
        return {key: without_tags(item) for key, item in value.items()}
    return [without_tags(item) for item in value] if isinstance(value, list) else value


def exactly(value):
    """A form that compares strictly: 1 is not True or 1.0, 0.0 is not -0.0, and NaN is NaN."""
    if isinstance(value, dict):
        return {key: exactly(item) for key, item in value.items()}
    if isinstance(value, list):
        return [exactly(item) for item in value]
    if isinstance(value, Tagged):
        return "tagged", value.name, exactly(value.value)
    if isinstance(value, Decimal):
        return "decimal", "NaN" if value.is_nan() else value
    return repr(value)
