"""Open-PSA files with their includes in place. Only local files are read."""

import re
from pathlib import Path
from urllib.parse import unquote

from ...algebra.support.errors import LimitError, brief
from ..reading.input_files import MAX_FILE_BYTES, FilePath
from ..reading.xml_reader import XmlElement, read_xml

_MOST_FILES, _DEEPEST = 10_000, 20
_CONTAINERS = ("opsa-mef", "define-fault-tree", "define-component", "model-data")
_CHILDREN = re.compile(r"xpointer\(/([\w-]+|\*)/\*\)")


class Includes:
    def __init__(self) -> None:
        self._files = self._bytes = 0

    def read(self, path: FilePath, open_files: tuple[Path, ...] = ()) -> XmlElement:
        root = read_xml(path)
        self._files += 1
        self._bytes += Path(path).stat().st_size if open_files else 0
        if self._files > _MOST_FILES or self._bytes > MAX_FILE_BYTES or len(open_files) > _DEEPEST:
            raise LimitError(
                f"{root.file}: includes may hold {_MOST_FILES:,} files and "
                f"{MAX_FILE_BYTES // 10**6} MB, and nest {_DEEPEST} deep"
            )
        self._expand(root, (*open_files, Path(path).resolve()))
        return root

    def _expand(self, container: XmlElement, open_files: tuple[Path, ...]) -> None:
        children = []
        for child in container.children:
            if child.tag.rpartition(":")[2] == "include":
                children += self._included(child, open_files)
                continue
            if child.tag in _CONTAINERS:
                self._expand(child, open_files)
            children.append(child)
        container.children[:] = children

    def _included(self, include: XmlElement, open_files: tuple[Path, ...]) -> list[XmlElement]:
        name = include.required("href" if "href" in include.attributes else "file")
        if "href" in include.attributes and not (open_files[-1].parent / name).is_file():
            name = unquote(re.sub(r"^file:(//(localhost)?(?=/))?", "", name))  # It is a URI.
        if re.match(r"[A-Za-z][\w+.-]+:|[/\\]{2}", name):
            raise include.error(f"an include must be a local file, not {brief(name)}")
        path = open_files[-1].parent / name
        if not path.is_file():
            raise include.error(f"the included file {brief(name)} is not there")
        if path.resolve() in open_files:
            cycle = " -> ".join(each.name for each in (*open_files, path))
            raise include.error(f"the includes form a cycle: {cycle}")
        root, pointer = self.read(path, open_files), include.attributes.get("xpointer", "").strip()
        if not pointer:
            return root.children if root.tag == "opsa-mef" else [root]
        match = _CHILDREN.fullmatch(pointer)
        if not match or match[1] not in ("*", root.tag):
            raise include.error(f"only xpointer(/{root.tag}/*) is read, not {brief(pointer)}")
        return root.children
