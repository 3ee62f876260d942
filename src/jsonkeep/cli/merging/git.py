"""Git's own merge of lines, where git is installed.

Among repeated lines two diffs can be equally good, and only one of them merge cleanly. So to be no
worse than git, a conflict of lines is put to git as well.
"""

from __future__ import annotations

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory


def cleanly_merged(base: str, ours: str, theirs: str) -> str | None:
    """None if git finds a conflict too, or cannot be asked."""
    texts = {"ours": ours, "base": base, "theirs": theirs}  # in the order that it takes them
    try:
        with TemporaryDirectory(prefix="jsonkeep-") as folder:
            paths = [Path(folder, name) for name in texts]
            for path in paths:
                path.write_bytes(texts[path.name].encode(errors="surrogatepass"))
            done = subprocess.run(["git", "merge-file", "--stdout", *paths], capture_output=True)
    except OSError:
        return None
    return None if done.returncode else done.stdout.decode(errors="surrogatepass")
