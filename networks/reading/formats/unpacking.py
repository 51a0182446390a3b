"""Undo compression and open archives, telling each kind by its first bytes."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from ..errors import LimitError, NetworkFileError, NotANetworkError
from ..options import Limits

MAX_DEPTH = 4
MAX_MEMBERS = 1000

_COMPRESSIONS: dict[str, tuple[bytes, Callable[[io.BytesIO], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh\d(1AY&SY|\x17rE8)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
_DAMAGE = (
    EOFError,
    OSError,
    RuntimeError,  # a zip with a password, or packed by an unknown method
    ValueError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)
_PAPERWORK = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|(readme|licen[cs]e|meta\.)[^/]*$)", re.IGNORECASE)


@dataclass(frozen=True)
class Member:
    """One unpacked file. `name` is its path in an archive, or empty."""

    data: bytes
    name: str = ""
    wrappers: tuple[str, ...] = ()
    is_workbook: bool = False


def unpack(path: Path, limits: Limits) -> list[Member]:
    """Return the files that `path` holds: itself, unless it is compressed or an archive."""
    unpacker = _Unpacker(limits)
    try:
        with path.open("rb") as stream:
            data = unpacker.read(stream)
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else error.strerror
        raise NetworkFileError(f"It cannot be opened: {cause}.") from error
    try:
        members = list(unpacker.members(Member(data)))
    except NetworkFileError:
        raise
    except _DAMAGE as error:
        raise NetworkFileError(
            f"It cannot be unpacked, and may be truncated or damaged ({error}). "
            "Download or pack it again."
        ) from error
    if not members:
        raise NotANetworkError("The archive is empty, or holds only documentation.")
    return members


class _Unpacker:
    """Counts every byte at each depth of packing against the limit."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.sizes = [0] * (MAX_DEPTH + 2)
        self.count = 0

    def read(self, stream: Any, depth: int = 0) -> bytes:
        buffer = io.BytesIO()
        while block := stream.read(1 << 22):
            self._charge(len(block), depth)
            buffer.write(block)
        return buffer.getvalue()

    def members(self, outer: Member) -> Iterator[Member]:
        depth = len(outer.wrappers) + 1
        self.count += 1
        if depth > MAX_DEPTH + 1 or self.count > MAX_MEMBERS:
            raise LimitError("It holds too many files, or archives. Unpack the one you need.")
        source = io.BytesIO(outer.data)
        for kind, (magic, opener) in _COMPRESSIONS.items():
            if re.match(magic, outer.data):
                data = self.read(opener(source), depth)
                yield from self.members(Member(data, outer.name, (*outer.wrappers, kind)))
                return
        if outer.data[:4] in (b"PK\x03\x04", b"PK\x05\x06"):
            yield from self._zipped(zipfile.ZipFile(source), outer, depth)
        elif outer.data[257:263] in (b"ustar\x00", b"ustar "):
            with tarfile.open(fileobj=source, mode="r:") as archive:
                for entry in archive:
                    if entry.isfile() and not _PAPERWORK.search(entry.name):
                        data = self.read(archive.extractfile(entry), depth)
                        name = str(PurePosixPath(entry.name))
                        yield from self.members(Member(data, name, (*outer.wrappers, "tar")))
        else:
            yield outer

    def _zipped(self, archive: zipfile.ZipFile, outer: Member, depth: int) -> Iterator[Member]:
        # zipfile never unpacks more than an entry declares, so the declared sizes can be trusted.
        declared = sum(entry.file_size for entry in archive.infolist())
        self.limits.check("unpacked_bytes", declared)
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            self._charge(declared, depth)
            yield Member(outer.data, outer.name, outer.wrappers, is_workbook=True)
            return
        if "[Content_Types].xml" in names or {"mimetype", "content.xml"} <= set(names):
            raise NotANetworkError("It is an office document, but not .xlsx. Save as .xlsx or CSV.")
        for entry in archive.infolist():
            if entry.flag_bits & 1:
                raise NetworkFileError("The archive has a password. Unpack it first.")
            if not entry.is_dir() and not _PAPERWORK.search(entry.filename):
                data = self.read(archive.open(entry), depth)
                yield from self.members(Member(data, entry.filename, (*outer.wrappers, "zip")))

    def _charge(self, size: int, depth: int) -> None:
        self.sizes[depth] += size
        self.limits.check("unpacked_bytes", self.sizes[depth])
