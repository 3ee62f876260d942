from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal

import pytest

import jsonkeep
from jsonkeep import HOLE, UNDEFINED, Encoded, Tagged

NOON = datetime(2024, 5, 6, 12, tzinfo=UTC)


@pytest.mark.parametrize(
    ("dialect", "old", "value", "new"),
    [
        ("json", r'"a\/b"', "c/d", r'"c\/d"'),
        ("json", "1.50", Decimal("1.5"), "1.50"),
        ("json", "1.5", Decimal("0.10"), "0.10"),
        ("json", "1E5", 2e30, "2E+30"),
        ("json5", "+1", 2, "+2"),
        ("json5", "0X0F", -171, "-0XAB"),
        ("json5", ".5", 0.25, ".25"),
        ("json5", "0xF", 1.5, "1.5"),
        ("json5", "'a'", "\u2028", r"'\u2028'"),
        ("jsonz", "0644", 0o755, "0755"),
        ("jsonz", "089", 10, "012"),
        ("jsonz", "0xFF_FFn", 0x12345, "0x1_23_45n"),
        ("jsonz", "1", 2**60, "1152921504606846976n"),
        ("jsonz", "1.5d", Decimal("0." + "1" * 35), "0." + "1" * 35 + "m"),
        ("jsonz", "NaNd", Decimal("-Infinity"), "-Infinityd"),
        ("jsonz", "_app_BigInt('1')", 2, "_app_BigInt('2')"),
        ("jsonz", "_BigDecimal('1')", Decimal("2.5"), "_BigDecimal('2.5')"),
        ("jsonz", "_Uint8Array([1])", b"\2\3", "_Uint8Array([2, 3])"),
        ("jsonz", "_Date('2020-01-01')", NOON.replace(hour=0), "_Date('2024-05-06')"),
        (
            "jsonz",
            "_Date('2020-01-01')",
            NOON.astimezone(timezone(timedelta(hours=2))),
            "_Date('2024-05-06T12:00:00.000Z')",
        ),
        ("jsonz", "_Date('soon')", "2020", "'2020'"),
        ("jsonz", "_Set([1])", {3, 2}, "_Set([2, 3])"),
        ("jsonz", "_Set([1])", 5, "5"),
        ("jsonz", "_my_Unit(1)", Tagged("Size", 2), "_my_Size(2)"),
        ("jaxn", "$0A.1B", b"\xde\xad\xbe", "$DE.AD.BE"),
        ("jaxn", "$'a'", b"it's\xff", r"$'it\'s\xff'"),
        ("jaxn", "'''a'''", "ends in '", r"'ends in \''"),
        ("djon", "Null", True, "True"),
        ("djon", "007", 12, "012"),
        ("djon", "1", 3.0, "3.0"),
        ("djon", "`a`", "\nb", "`\n\nb`"),
        ("djon", "`a`", '"', '`"`"`"`'),
        ("djon", '`"`a`"`', 'b`"', "`'`b`\"`'`"),
        ("jamn", "0xff", -1, "-1"),
        ("jamn", '"a"', "b\r", "`b\r`"),
        ("jamn", "$i128 1", 2**70, f"$i128 {2**70}"),
        ("jamn", '$t"a"', 1, "$t 1"),
        ("jamn", '$ref "/a"', 1, "1"),
        ("jamn", "=base64 aGk=", Encoded("hex", "00"), "=hex 00"),
    ],
)
def test_a_new_value_is_spelled_like_the_old(dialect, old, value, new):
    doc = jsonkeep.loads(f"[{old}]", dialect)
    doc[0] = value
    assert doc.at("/0").raw == new


def test_refusals(snapshot):
    messages = []
    for dialect, value in [
        ("json", float("nan")),
        ("json", {"deep": [b"\xff"]}),
        ("json", {1: 2}),
        ("json", {1, 2}),
        ("json", object()),
        ("json", 10**4300),
        ("json", "\ud83d" + "\udc22"),
        ("jsonc", Tagged("Point", 1)),
        ("json5", UNDEFINED),
        ("json5", NOON),
        ("jsonz", datetime(2024, 5, 6)),
        ("jsonz", NOON.replace(microsecond=1)),
        ("jsonz", {"a": HOLE}),
        ("jsonz", Tagged("paint_pot", 1)),
        ("jaxn", "\ud800"),
        ("jaxn", Encoded("hex", "00")),
        ("djon", 2**53 + 1),
        ("jamn", 2**64),
        ("jamn", Tagged("a", Tagged("b", 1))),
        ("jamn", Encoded("hex", "0 0")),
    ]:
        doc = jsonkeep.loads('{"a": [1]}', dialect)
        with pytest.raises(jsonkeep.EditError) as caught:
            doc["a"].append(value)
        assert doc.dumps() == '{"a": [1]}'
        messages.append(str(caught.value))
    assert "\n".join(messages) == snapshot
