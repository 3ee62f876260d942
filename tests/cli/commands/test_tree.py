"""`tree`."""


def test_every_kind(run, snapshot):
    assert run("tree --dialect jsonz", "{a: _T([1])} // c\r\n").stdout == snapshot


def test_deepest_nesting(run):
    assert run("tree", '{"a":' * 256 + "1" + "}" * 256).stdout.count(" object ") == 256
