"""XML with line numbers. It expands no entity and fetches nothing."""

import re
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers import expat

from ...algebra.support.errors import InputError, LimitError, brief
from .input_files import MAX_DEPTH, FilePath, read_bytes


class XmlElement(NamedTuple):
    tag: str
    attributes: dict[str, str]
    children: list["XmlElement"]
    file: str
    line: int
    texts: list[str]
    """The pieces of text that stand directly inside it."""

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def required(self, attribute: str) -> str:
        if not self.attributes.get(attribute, "").strip():
            raise self.error(f"<{self.tag}> needs the attribute {attribute!r}")
        return self.attributes[attribute].strip()


def read_xml(path: FilePath) -> XmlElement:
    data, name = read_bytes(path), Path(path).name
    parser = expat.ParserCreate()
    stack = [XmlElement("", {}, [], name, 0, [])]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = XmlElement(tag, attributes, [], name, parser.CurrentLineNumber, [])
        if len(stack) > MAX_DEPTH:
            raise LimitError(f"{element.place}: elements are nested over {MAX_DEPTH} deep")
        stack[-1].children.append(element)
        stack.append(element)

    def refuse_entity(entity: str, *_: Any) -> None:
        place = f"{name}, line {parser.CurrentLineNumber}"
        raise InputError(f"{place}: the entity {brief(entity)} is refused; write its text in place")

    def doctype(_: str, external: str | None, *__: Any) -> None:
        # Under an external DTD, expat drops an unknown entity from an attribute in silence.
        used = re.search(rb"&(?!(?:amp|lt|gt|quot|apos);)([\w.-]+);", data.replace(b"\0", b""))
        if external and used:
            refuse_entity(used[1].decode())

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: stack.pop()
    parser.CharacterDataHandler = lambda text: stack[-1].texts.append(text)
    parser.buffer_text = True
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    parser.StartDoctypeDeclHandler = doctype
    try:
        # expat itself knows few encodings.
        declared = re.match(rb"""<\?xml[^>]*encoding\s*=\s*["'](?!(?i:utf))([\w-]+)""", data[:200])
        parser.Parse(data.decode(declared[1].decode()) if declared else data, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"{name}: this is not well-formed XML: {error}") from None
    return stack[0].children[0]
