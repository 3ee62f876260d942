"""Random documents with odd layout, and a different comment wherever one may stand."""

import itertools
import math
from decimal import Decimal

from jsonkeep import HOLE, UNDEFINED, Encoded, Tagged

_JSON = {'"s"': "s", '"a\\u00e9\\n"': "aé\n", "1": 1, "-20": -20, "1.50": 1.5, "2E3": 2000.0}
_WORDS = {"true": True, "false": False, "null": None}
_JSON5 = {"'it\\'s'": "it's", "0x0F": 15, "+.5": 0.5, "-Infinity": -math.inf}
SCALARS = {
    "json": _JSON | _WORDS,
    "jsonc": _JSON | _WORDS | {'"// /*"': "// /*"},
    "jsonc-multiline": _JSON | _WORDS | {'"a,\n  ]\t// b\r\n"': "a,\n  ]\t// b\r\n"},
    "json5": _JSON | _WORDS | _JSON5 | {"'a\\\nb'": "ab"},
    "jsonz": _JSON | _WORDS | _JSON5
    | {"`t`": "t", "1_000n": 1000, "0644": 420, "1.5m": Decimal("1.5"), "undefined": UNDEFINED}
    | {"_BigInt(@'7'@)": 7, "_Uint8Array([1,@2])": b"\1\2", "_T(@)": Tagged("T", UNDEFINED)},
    "jaxn": _JSON | _WORDS | _JSON5
    | {"'a'@+@\"b\"": "ab", '"""\n x\n"""': " x\n", "$0A.1B": b"\n\x1b", "$'a'@+@$": b"a"},
    "djon": _JSON | {"TRUE": True, "Null": None, "007": 7, "`a\n b`": "a\n b", '`"`a`b`"`': "a`b"}
    | {"naked, [text] // all\n": "naked, [text] // all", "tea\n": "tea", "x[\n": "x["},
    "jamn": {'"s"': "s", "ident": "ident", "1 ": 1, "0xff ": 255, "1_0.5 ": 10.5, "%true": True}
    | {"`a\n``b`": "a\n`b", '="base64"= aGk= ': b"hi", "=hex= 6[ ": Encoded("hex", "6[")},
}  # fmt: skip
KEYS = {
    "json": ['"K"'],
    "jsonc": ['"K"'],
    "jsonc-multiline": ['"K"'],
    "json5": ['"K"', "'K'", "K"],
    "jsonz": ['"K"', "`K`", "K"],
    "jaxn": ['"K"', "K", "''@+@'K'"],
    "djon": ['"K"', "`K`", "K", "K"],
    "jamn": ['"K"', "K"],
}


class Writer:
    def __init__(self, rng, dialect):
        self.rng, self.dialect = rng, dialect
        self.numbers = itertools.count()
        self.newline = rng.choice(["\n", "\n", "\r\n"])
        self.density = rng.choice([0, 0.1, 0.3, 0.6]) if dialect != "json" else 0

    def comment(self, block=None):
        rng, text = self.rng, f"c{next(self.numbers)}x"
        text = rng.choice([text] * 6 + [f"=== {text}", f'"old": "{text}",', f"{text}, ]"])
        if self.dialect != "jamn" and (rng.random() < 0.4 if block is None else block):
            more = rng.choice(["", "", "", self.newline + "  ", self.newline + " * more"])
            return f"/* {text}{more} */"
        marker = {"jamn": "#", "jaxn": rng.choice(["#", "//"])}.get(self.dialect, "//")
        return f"{marker} {text}{self.newline}"

    def trivia(self, usual=""):
        rng, parts = self.rng, []
        while rng.random() < self.density:
            parts += rng.choice(["", " ", " ", "    ", usual, usual]), self.comment()
        odd = ["", " ", "\t", "  ", self.newline, self.newline * 2 + "  "]
        return "".join(parts) + (usual if rng.random() < 0.8 else rng.choice(odd))

    def filled(self, template):
        first, *others = template.split("@")
        return first + "".join(self.trivia() + part for part in others)

    def value(self, depth, indent):
        rng = self.rng
        if depth and rng.random() < (0.9 if not indent else 0.35):
            text, value = self.container(depth, indent, rng.random() < 0.5)
        else:
            text, value = rng.choice(list(SCALARS[self.dialect].items()))
            text = self.filled(text)
        if self.dialect in ("jsonz", "jamn") and rng.random() < 0.12:
            before, after = ("_Tag@(@", "@)") if self.dialect == "jsonz" else ("$Tag @", "")
            return self.filled(before) + text + self.filled(after), Tagged("Tag", value)
        return text, value

    def container(self, depth, indent, is_object, braceless=False):
        rng, dialect = self.rng, self.dialect
        layout = rng.choice(["lines", "lines", "inline", "leading", "tight"])
        inner = {"inline": " ", "tight": ""}.get(layout, f"{self.newline}{indent}  ")
        mark = ";" if dialect == "jamn" else ","
        size = rng.randint(2 * braceless, 5)
        text, members = self.trivia(inner), []
        for place in range(size):
            item, value = self.value(depth - 1, indent + "  ")
            name = rng.choice("abcdefgh") if dialect != "jaxn" else "abcdefgh"[place]
            hole = dialect == "jsonz" and not is_object and rng.random() < 0.12
            if hole:
                item = ""
                members.append((name, HOLE))
            elif dialect == "jsonz" and not is_object and rng.random() < 0.08:
                item = self.filled("#@hidden@:@1")
            else:
                members.append((name, value))
            if is_object:
                colon = (
                    " :@"
                    if dialect == "jamn"
                    else rng.choice(["@:@", "@: "] + ["@=@"] * (dialect == "djon"))
                )
                item = self.filled(rng.choice(KEYS[dialect]).replace("K", name) + colon) + item
            last = place == size - 1
            optional = dialect in ("djon", "jamn") and rng.random() < 0.7
            if not hole and (optional or (last and (dialect == "json" or rng.random() < 0.6))):
                gap = self.trivia(inner[:-2] if last else inner)
                gap += self.newline * (
                    not last and (not gap or (dialect == "jamn" and is_object and "\n" not in gap))
                )
            elif layout == "leading":
                gap = self.trivia(inner) + mark + self.trivia(" ")
            else:
                gap = self.trivia() + mark + self.trivia(inner)
            text += item + gap
        if not braceless:
            text = f"{{{text}}}" if is_object else f"[{text}]"
        return text, dict(members) if is_object else [value for _, value in members]


def random_text(rng, dialect):
    """A valid text, and its value with tags."""
    writer = Writer(rng, dialect)
    if dialect == "jamn" and rng.random() < 0.4:
        return writer.container(3, "", rng.random() < 0.6, braceless=True)
    text, value = writer.value(3, "")
    return writer.trivia() + text + writer.trivia(writer.newline), value


def mutated(rng, text):
    """A text with a few small changes, which may or may not leave it valid."""
    for _ in range(rng.randint(1, 3)):
        start = rng.randint(0, len(text))
        new = rng.choice(["", "", *"{}[](),;:=\"'`/*#+$_\\ \n0e.x\0é"])
        text = text[:start] + new + text[start + rng.randint(0, 2) :]
    return text
