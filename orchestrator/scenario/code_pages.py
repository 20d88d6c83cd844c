"""Finds the encoding of a text file."""

import codecs
import re
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

_TITLES = {
    "cp1252": "Windows-1252 (Western)",
    "cp1250": "Windows-1250 (Central European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "gbk": "GBK (Chinese)",
    "cp932": "Shift JIS (Japanese)",
    "cp949": "Windows-949 (Korean)",
    "cp950": "Big5 (Chinese)",
}
_LATIN, _OTHERS = list(_TITLES)[:2], list(_TITLES)[2:]
_BLOCK, _WORDS = 1 << 20, 500
_HIGH = re.compile(rb"[\x80-\xff]")
_WORD = re.compile(rb"[@-\xff]+")
# What Polish and Czech letters look like in Windows-1252.
_MISREAD = re.compile(r"[³¹¿¯£¥¾][a-zêó]|[a-z]{2}[¹¿]|øí|ì[a-z]|œæ")
_RUSSIAN_WORD = re.compile("[\u0410-\u042f\u0401]?[\u0430-\u044f\u0451]*|[\u0410-\u042f\u0401]+")
# Punctuation, kana, and the first level of each national character set.
_COMMON = {
    "gbk": re.compile(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98].", re.DOTALL),
    "cp949": re.compile(rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]"),
    "cp950": re.compile(rb"[\xa1\xa4-\xc6].", re.DOTALL),
}


class Encoding(NamedTuple):
    """A guess has a `title` to show, and a `sample` by which to judge it."""

    codec: str
    title: str = ""
    sample: str = ""


def find_encoding(content: bytes, score: Callable[[str], int] | None = None) -> Encoding | None:
    """`score` counts the expected words in a text, which settle a code page. None for no text."""
    if wide := _utf_16(content):
        return Encoding(wide) if _decodes(content, wide) else None
    if b"\0" in content:
        return None
    if _decodes(content, "utf-8"):
        return Encoding("utf-8-sig")
    first = _HIGH.search(content)
    stretch = content[max(first.start() - 40, 0) if first else 0 :][:_BLOCK]
    words = list(islice(filter(_HIGH.search, _WORD.findall(stretch)), _WORDS))
    fitting = [codec for codec in _likeliest_first(words) if _decodes(content, codec)]
    if not fitting:
        return None
    scores = [score(content[:20_000].decode(x, "replace")) if score else 0 for x in fitting]
    codec = fitting[scores.index(max(scores))]
    if max(scores) > min(scores):
        return Encoding(codec)
    return Encoding(codec, _TITLES[codec], max(words[:20], key=len).decode(codec, "replace")[:30])


def _utf_16(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without its mark, UTF-16 shows by the zeros beside each ASCII letter.
    for codec, zeros in ("utf-16-le", content[1:200:2]), ("utf-16-be", content[0:200:2]):
        if zeros.count(0) > len(zeros) / 2:
            return codec
    return ""


def _decodes(content: bytes, codec: str) -> bool:
    """In blocks, since a large record's text would take up to four times its size."""
    decoder = codecs.getincrementaldecoder(codec)()
    try:
        starts = range(0, len(content), _BLOCK)
        is_text = not any("\0" in decoder.decode(content[at : at + _BLOCK]) for at in starts)
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return is_text


def _likeliest_first(words: list[bytes]) -> list[str]:
    """Latin scripts have an accent here and there, and the others whole words beyond ASCII."""
    sample = b" ".join(words)
    counts = ((len(_HIGH.findall(word)), len(word)) for word in words)
    dense = sum(high for high, size in counts if high > max(size / 2, 2) or high == size == 2)
    if dense <= len(_HIGH.findall(sample)) / 2:
        is_central = _MISREAD.search(sample.decode("cp1252", "replace"))
        return [*(_LATIN[::-1] if is_central else _LATIN), *_OTHERS]

    from charset_normalizer import from_bytes

    found = [codecs.lookup(x.encoding).name for x in from_bytes(sample, cp_isolation=_OTHERS)]
    # A few words are too little for statistics, but each script's usual letters tell.
    ranked = list(dict.fromkeys([*(x for x in found if x in _TITLES), *_OTHERS]))
    return [*sorted(ranked, key=lambda codec: -_usual_share(sample, codec)), *_LATIN]


def _usual_share(sample: bytes, codec: str) -> float:
    """How much of the text is Russian words, or the characters that a code page ranks as common."""
    try:
        words = re.findall(r"[^\x00-\x7f]+", sample.decode(codec))
    except UnicodeError:
        return 0.0
    if codec == "cp1251":
        # Letter case is strong evidence, and wins a tie.
        return 2.0 * all(map(_RUSSIAN_WORD.fullmatch, words))
    letters = [letter.encode(codec, "replace") for letter in "".join(words)]
    return sum(bool(_COMMON[codec].fullmatch(x)) for x in letters) / max(len(letters), 1)
