"""Controls that show a value kept elsewhere, and hand each change to a callback.

Streamlit forgets a control's own value on a page switch, so no control here owns one. Keep the
value in `st.session_state`, under a key that is not the control's; `kept` does that.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from plhsi_engine.common.options import Range

T = TypeVar("T")
Setter = Callable[[Any], None]


def kept(name: str, default: T) -> tuple[T, Setter]:
    """A value that lasts for the visit, and its setter: `toggle("Log", "log", *kept("log", 0))`."""
    values = st.session_state.setdefault("kept", {})
    return values.get(name, default), lambda value: values.__setitem__(name, value)


def bound(key: str, value: object, on_change: Setter, shown: object = None) -> dict[str, Any]:
    """The arguments that tie a control to `value`. Pass `value` as its default too.

    `shown` is the value's title, where the browser holds that in its place.
    """
    state, drawn = st.session_state, st.session_state.setdefault("drawn", {})
    last, replaced = drawn.get(key), state.get(key, value)
    # Setting it when it already agrees would undo a drag that is under way.
    if key in state and (replaced != value or (last and last.shown != shown)):
        state[key] = value
    drawn[key] = _Drawn(value, shown, replaced)

    def changed() -> None:
        if key in state and not _is_echo(key):
            on_change(state[key])

    return {"key": key, "on_change": changed}


class _Drawn(NamedTuple):
    value: object
    shown: object
    replaced: object


def _is_echo(key: str) -> bool:
    """A browser that sends a change before it has seen the last run sends old values with it."""
    state = st.session_state
    drawn: dict[str, _Drawn] = state["drawn"]
    return state[key] == drawn[key].replaced and any(
        state.get(other, was.value) not in (was.value, was.replaced) for other, was in drawn.items()
    )


def select(
    label: str,
    key: str,
    value: object,
    on_change: Setter,
    options: Mapping[Any, str] | Sequence[Any],
    **more: Any,
) -> None:
    """A drop-down list. Its options are shown literally."""
    titles = _titles(options)
    index = list(titles).index(value) if value in titles else None
    tie = bound(key, None if index is None else value, _among(titles, on_change), titles.get(value))
    st.selectbox(label, list(titles), index, titles.__getitem__, **tie, **more)


def several(
    label: str,
    key: str,
    value: Sequence[str],
    on_change: Setter,
    options: Sequence[str],
    **more: Any,
) -> None:
    chosen = [option for option in options if option in value]
    tie = bound(key, chosen, lambda names: on_change([name for name in names if name in options]))
    st.multiselect(label, options, chosen, **tie, **more)


def switch(
    label: str, key: str, value: T, on_change: Setter, options: Mapping[T, str], **more: Any
) -> None:
    """A row of buttons, one of them pressed. Its options are Markdown."""
    st.segmented_control(
        label,
        list(options),
        default=value,
        required=True,
        format_func=options.__getitem__,
        **bound(key, value, _among(options, on_change)),
        **more,
    )


def notches(
    label: str, key: str, value: T, on_change: Setter, options: Mapping[T, str], **more: Any
) -> None:
    """A slider that stops at named values."""
    tie = bound(key, value, _among(options, on_change))
    st.select_slider(label, list(options), value, options.__getitem__, **tie, **more)


@contextmanager
def folded(label: str, key: str, at_first: bool = False) -> Iterator[bool]:
    """An expander, and whether it is open: what nobody sees need not be computed or drawn."""
    shown, show = kept(key, at_first)
    fold = st.expander(label, shown, **bound(key, shown, show))
    with fold:
        yield bool(fold.open)


def toggle(label: str, key: str, value: bool, on_change: Setter, **more: Any) -> None:
    st.toggle(label, value, **bound(key, value, on_change), **more)


def words(label: str, key: str, value: str, on_change: Setter, **more: Any) -> None:
    st.text_input(label, value, **bound(key, value, on_change), **more)


def number(label: str, key: str, value: float | None, on_change: Setter, **more: Any) -> None:
    shown = "%d" if isinstance(value, int) else "%.6g"
    tie = bound(key, value, lambda typed: None if typed is None else on_change(typed))
    st.number_input(label, value=value, format=shown, **tie, **more)


def slider(label: str, key: str, value: float, on_change: Setter, span: Range, **more: Any) -> None:
    """Whole numbers if the step is an int."""
    kind = type(span.step)
    span, shown = span.holding(value), "%d" if kind is int else "%.4g"
    tie = bound(key, kind(value), on_change)
    st.slider(label, kind(span.low), kind(span.high), kind(value), span.step, shown, **tie, **more)


def exact_slider(
    label: str, key: str, value: float, on_change: Setter, span: Range, help: str
) -> None:
    """A slider, and beside it a box for typing the exact value."""
    st.markdown(f":small[{label}]", help=help)
    left, right = st.columns([5, 3], vertical_alignment="center")
    with left:
        slider(label, key, value, on_change, span, label_visibility="collapsed")
    with right:
        typed = type(span.step)(value)
        hidden = {"label_visibility": "collapsed", "step": span.step}
        number(f"{label}, exact value", f"{key}_exact", typed, on_change, **hidden)


def _titles(options: Mapping[Any, str] | Sequence[Any]) -> Mapping[Any, str]:
    return options if isinstance(options, Mapping) else {option: str(option) for option in options}


def _among(options: Mapping[T, str], on_change: Setter) -> Setter:
    """The browser may send nothing, or an option that is no longer offered."""
    return lambda value: on_change(value) if value in options else None
