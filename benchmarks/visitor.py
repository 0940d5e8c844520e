"""A visitor without a browser. It speaks Streamlit's own protocol, so a class costs little."""

from dataclasses import dataclass, field
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import ClientConnection, connect

_PATIENCE = 300


@dataclass
class Screen:
    """What one run drew. `controls` maps each control's key, or else its label, to its id."""

    texts: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    controls: dict[str, str] = field(default_factory=dict)


def socket_of(url: str) -> ClientConnection:
    return connect(
        f"{url.replace('http', 'ws', 1)}/_stcore/stream",
        max_size=None,
        open_timeout=_PATIENCE,
        ping_interval=None,
        proxy=None,
    )


class Visitor:
    def __init__(self, socket: ClientConnection, page: str = "") -> None:
        self._socket, self._page = socket, page
        self.screen = self._run([])

    def set(self, **values: Any) -> Screen:
        """Text is typed, True is a click, and a number is entered.

        A list moves a slider, and a tuple presses a button in a row of them.
        """
        states = []
        for key, value in values.items():
            state = WidgetState(id=self.screen.controls[key])
            if isinstance(value, str):
                state.string_value = value
            elif value is True:
                state.trigger_value = True
            elif isinstance(value, tuple):
                state.string_array_value.data.extend(value)
            elif isinstance(value, list):
                state.double_array_value.data.extend(value)
            else:
                state.double_value = value
            states.append(state)
        self.screen = self._run(states)
        return self.screen

    def _run(self, states: list[WidgetState]) -> Screen:
        request, screen = BackMsg(), Screen()
        request.rerun_script.page_name = self._page
        request.rerun_script.widget_states.widgets.extend(states)
        self._socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(self._socket.recv(_PATIENCE, decode=False))
            if message.HasField("script_finished"):
                if message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                    return screen
            elif kind := message.delta.new_element.WhichOneof("type"):
                _note(screen, kind, getattr(message.delta.new_element, kind))


def _note(screen: Screen, kind: str, element: Any) -> None:
    if kind == "exception":
        screen.faults.append(element.message)
    elif kind in ("heading", "markdown", "alert"):
        screen.texts.append(element.body)
    elif name := getattr(element, "id", ""):
        screen.controls[name.split("-", 2)[-1]] = name
        screen.controls.setdefault(getattr(element, "label", ""), name)
