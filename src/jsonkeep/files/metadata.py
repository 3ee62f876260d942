"""Giving a new file the owner, mode and extended attributes of the one it replaces.

Windows gives it only its folder's permissions: the old ACL, owner, hidden flag and alternate data
streams are not kept. On the BSDs, which are untested, attributes and ACLs are not kept either.
"""

from __future__ import annotations

import errno
import os
import stat
import sys

_ACL = "system.posix_acl_access"
# These vouch for the old contents, and the kernel makes new ones.
_SIGNATURES = frozenset({"security.ima", "security.evm"})


def copy_metadata(source: int, copy: int) -> None:
    """Copy between two open files, or raise OSError. `copy` starts out private."""
    old, new = os.fstat(source), os.fstat(copy)
    # The owner comes first: chown clears set-ID bits, and the mode must not admit a wrong group.
    if hasattr(os, "fchown") and (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
        os.fchown(copy, old.st_uid, old.st_gid)
    if hasattr(os, "listxattr"):
        _copy_linux_attributes(source, copy)
    else:
        _copy_macos_attributes(source, copy)
    if hasattr(os, "fchmod") and old.st_mode != os.fstat(copy).st_mode:
        os.fchmod(copy, stat.S_IMODE(old.st_mode))


def _copy_linux_attributes(source: int, copy: int) -> None:
    wanted, present = _attributes(source), _attributes(copy)
    # A folder's default ACL would let in people whom the old file kept out.
    if _ACL in present and _ACL not in wanted:
        os.removexattr(copy, _ACL)
    # The ACL goes last, as it can take away the right to set the others.
    for name in sorted(wanted, key=lambda name: name == _ACL):
        if present.get(name) != wanted[name]:
            os.setxattr(copy, name, wanted[name])


def _attributes(descriptor: int) -> dict[str, bytes]:
    try:
        names = os.listxattr(descriptor)
    except OSError as error:
        if error.errno not in (errno.ENOTSUP, errno.ENOSYS):
            raise
        return {}
    return {name: os.getxattr(descriptor, name) for name in names if name not in _SIGNATURES}


def _copy_macos_attributes(source: int, copy: int) -> None:
    # The standard library's only way to them is the fcopyfile binding that shutil uses.
    posix = sys.modules.get("posix")
    if posix is not None and hasattr(posix, "_fcopyfile"):
        posix._fcopyfile(source, copy, posix._COPYFILE_ACL | posix._COPYFILE_XATTR)
