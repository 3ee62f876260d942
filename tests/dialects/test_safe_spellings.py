"""What the dialects' reference readers would refuse or misread, and needless escapes."""

from decimal import Decimal

import pytest

import jsonkeep
from jsonkeep import dialects
from jsonkeep.dialects import strings
from jsonkeep.dialects.base import Habits, SpellingContext, Unwritable


@pytest.mark.parametrize(
    ("dialect", "old", "value", "new"),
    [
        ("jaxn", "0xFF", 2**64 - 1, "0xFFFFFFFFFFFFFFFF"),
        ("jaxn", "0xFF", 2**64, "18446744073709551616"),
        ("jaxn", "0xFF", Decimal(2**64), "18446744073709551616"),
        ("jaxn", "0xFF", -(2**63) - 1, "-9223372036854775809"),
        ("jaxn", "'''a'''", "a\r\nb", r"'a\r\nb'"),
        ("jaxn", "'''\r\na'''", "a\nb", "'''\r\na\nb'''"),
        ("djon", "1", Decimal("0E+400"), "0.0"),
        ("djon", "1", Decimal("1.7976931348623157E+308"), "17976931348623157e292"),
        ("jsonz", "0xFF", 2**60, "0x1000000000000000n"),
        ("json", "1", Decimal("-0"), "-0.0"),
        ("json5", "0", Decimal("-0"), "-0"),
        ("json", r'"c:\\/"', "x/y", '"x/y"'),
        ("json", r'"c:\\\/"', "x/y", r'"x\/y"'),
        ("json", r'"\u003Cb\u0026"', "<&>", r'"\u003C\u0026>"'),
        ("json5", r"'\u0027'", "it's", r"'it\u0027s'"),
    ],
)
def test_an_edit(dialect, old, value, new):
    doc = jsonkeep.loads(f"[{old}]", dialect)
    doc[0] = value
    assert doc.dumps() == f"[{new}]"


@pytest.mark.parametrize(
    ("source", "old", "target", "new"),
    [
        ("json", "[9007199254740992]", "jsonz", "[9007199254740992]"),
        ("json", "[-9007199254740993]", "jsonz", "[-9007199254740993n]"),
        ("json5", "[0x20000000000001]", "jsonz", "[0x20000000000001n]"),
        ("json", "[9e999, -9e999, 1e3]", "jaxn", "[Infinity, -Infinity, 1e3]"),
        ("json5", "[0x10000000000000000]", "jaxn", "[18446744073709551616]"),
        ("json5", "[-0, -0x0]", "jaxn", "[-0.0, -0.0]"),
        ("json", "[0E+400, 5e-324, 1e300]", "djon", "[0.0, 0.5e-323, 1e300]"),
        ("json", "[1.7976931348623157e308]", "djon", "[17976931348623157e292]"),
        ("json", r'{"\udbff\udfff": "\\udbff"}', "djon", '{"\U0010ffff": "\\\\udbff"}'),
        ("djon", "{é: 1, \u1c90: 2}", "json5", '{é: 1, "\u1c90": 2}'),
        ("json5", "{\U00010400: 1}", "jsonz", '{"\U00010400": 1}'),
    ],
)
def test_a_conversion(source, old, target, new):
    assert jsonkeep.loads(old, source).convert(target).dumps() == new


@pytest.mark.parametrize(
    ("dialect", "comment", "cause"),
    [
        ("json", "// a", "^a comment$"),
        ("jsonz", "/* \0 */", "control character"),
        ("jaxn", "# \x7f", "control character"),
        ("json5", "// a\u2028b", "line separator"),
        ("jsonc", "// \ud800", "lone surrogate"),
        ("jsonz", "// \udcff", "not UTF-8"),
    ],
)
def test_a_comment_is_refused(dialect, comment, cause):
    dialects.named("json5").check_comment("// \0 \udcff")
    with pytest.raises(Unwritable, match=cause):
        dialects.named(dialect).check_comment(comment)


@pytest.mark.parametrize(
    ("token", "char", "shown"),
    [
        (r'"a\/b"', "/", r"\/"),
        (r'"c:\\/"', "/", "/"),
        (r'"<\/a>/"', "/", "/"),
        (r'"\u003c"', "<", r"\u003c"),
        (r'"\\u003c"', "<", None),
        (r"'it\'s'", "'", None),
        ("'a'", "'", None),
        (r'"""a\/b"""', "/", None),
        ("a/b", "/", None),
    ],
)
def test_escape_shown(token, char, shown):
    assert strings.escape_shown(token, char) == shown


def test_the_replaced_string_outranks_the_files_escapes():
    class Escaping(Habits):
        def escape_of(self, char):
            return {"/": r"\/", "<": r"\u003c", "&": r"\&"}.get(char)

    context = SpellingContext(dialects.named("json").grammar, Escaping())
    assert strings.quote("</&>", '"', context) == r'"\u003c\/&>"'
    assert strings.quote("</&>", '"', context._replace(old='"/"')) == r'"\u003c/&>"'
