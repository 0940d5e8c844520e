"""Sentences on a page. Streamlit reads them as Markdown, and they may hold a user's text."""

import re
from collections.abc import Iterable

import streamlit as st

from plhsi_engine.common.formatting import unbroken

# What Markdown, or Streamlit's links, arrows, emoji and colours, could act on within a word.
_ACTIVE = re.compile(r"[*\[\]<>`$~|&#\\@{}]|(?<![^\W_])_|_(?![^\W_])|:\S|www\.|--", re.IGNORECASE)
_STARTS_LIST = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[-+](?: |$)))")


def literal(text: str) -> str:
    """Markdown that shows `text` letter for letter. Only a code span stops every rewrite."""
    words = [_code(word) if _is_active(word) else word for word in text.split()]
    return _STARTS_LIST.sub(r"\1\\", " ".join(words))


def _is_active(word: str) -> bool:
    """Whether Markdown could act on a word. A lone <, as in a p-value's bound, starts no tag."""
    return word != "<" and bool(_ACTIVE.search(word))


def _code(word: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", word)), default=0))
    # Icon codes are rewritten even inside a code span, unless an invisible joiner splits them.
    word = word.replace(":material/", ":material\u2060/")
    return f"{fence} {word} {fence}"


def answer(sentence: str) -> None:
    """The page's answer, which comes before all else."""
    st.header(unbroken(literal(sentence)), anchor=False)


def section(title: str, about: str = "") -> None:
    st.subheader(literal(title), anchor=False)
    if about:
        caption(about)


def say(text: str) -> None:
    if text:
        st.markdown(literal(text))


def caption(text: str) -> None:
    st.caption(literal(text))


def warn(texts: Iterable[str]) -> None:
    for text in texts:
        st.warning(literal(text), icon=":material/warning:")


def inform(text: str) -> None:
    st.info(literal(text), icon=":material/info:")


def refuse(text: str) -> None:
    st.error(literal(text), icon=":material/error:")
