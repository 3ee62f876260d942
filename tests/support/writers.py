"""How other programs lay JSON out, written from samples of their output."""

import json


def jackson(value, depth=0):
    """Its default pretty printer: arrays never break, and all brackets are padded."""
    if isinstance(value, list):
        return "[ " + ", ".join(jackson(item, depth) for item in value) + " ]" if value else "[ ]"
    if not isinstance(value, dict):
        return json.dumps(value)
    inner = "\n" + "  " * (depth + 1)
    members = [f"{inner}{json.dumps(k)} : {jackson(v, depth + 1)}" for k, v in value.items()]
    return "{" + ",".join(members) + "\n" + "  " * depth + "}" if value else "{ }"


def xcode(value, depth=0):
    """Foundation's: spaced colons, escaped slashes, and a blank line in an empty container."""
    if not isinstance(value, dict | list):
        return json.dumps(value).replace("/", "\\/")
    inner = "\n" + "  " * (depth + 1)
    if isinstance(value, dict):
        members = [f"{inner}{xcode(k)} : {xcode(v, depth + 1)}" for k, v in value.items()]
    else:
        members = [inner + xcode(item, depth + 1) for item in value]
    opener, closer = "{}" if isinstance(value, dict) else "[]"
    return opener + (",".join(members) or "\n") + "\n" + "  " * depth + closer


def php(value):
    return json.dumps(value, indent=4).replace("/", "\\/")
