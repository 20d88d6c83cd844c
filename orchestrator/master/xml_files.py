"""Reads the XML of other tools, with entities and network access off."""

import codecs
from typing import Any

Element = Any


def parse_xml(content: bytes) -> Element:
    """The root element. Raises ValueError with the parser's words and the line."""
    from lxml import etree

    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        return etree.fromstring(content.removeprefix(codecs.BOM_UTF8).lstrip(), parser)
    except etree.XMLSyntaxError as error:
        raise ValueError(error.msg) from None


def flag(element: Element, *names: str) -> bool:
    """Whether an xs:boolean attribute of one of those names is true."""
    return any(element.get(name, "").strip().lower() in ("true", "1") for name in names)
