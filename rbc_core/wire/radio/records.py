"""Messages, packets and list entries as values: raw numbers by name, with units on request."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Self, TypeAlias, overload

from rbc_core.wire.errors import EncodeError
from rbc_core.wire.radio.layout import REST_KEY, TEXT_KEY, Repeated, all_parts
from rbc_core.wire.radio.packets import TRACK_PACKETS, TRAIN_PACKETS
from rbc_core.wire.radio.values import decode_text
from rbc_core.wire.radio.variables import BY_KEY

Value: TypeAlias = "int | bytes | str | Sequence[Mapping[str, Any] | Record]"

# The variables that can hold a special value, so that a type checker asks for None to be handled just there.
SpecialDistance: TypeAlias = Literal[
    "D_CYCLOC",
    "D_LEVELTR",
    "D_LRBG",
    "D_NVROLL",
    "D_NVSTFF",
    "D_REMAINDISTANCE",
    "D_REVERSE",
    "D_SR",
    "D_TEXTDISPLAY",
    "L_DOUBTOVER",
    "L_DOUBTUNDER",
    "L_MAMODE",
    "L_TEXTDISPLAY",
    "M_POSITION",
]
SpecialSpeed: TypeAlias = Literal["V_MAMODE", "V_RELEASEDP", "V_RELEASEOL", "V_STATIC"]

_LISTS = {
    (nid, part.key)
    for packets in (TRACK_PACKETS, TRAIN_PACKETS)
    for nid, kind in packets.items()
    for part in all_parts(kind.body)
    if isinstance(part, Repeated)
}
_LIST_NAMES = {name for _, name in _LISTS}


class Record:
    """Raw values by key, not to be changed once built. Lengths and counts are the codec's business.

    `fields` holds numbers, lists of records, X_TEXT and REST. An empty list or REST is left out.
    """

    __slots__ = ("_scale", "fields")

    def __init__(self, fields: Mapping[str, Value], scale: int | None = None) -> None:
        own_scale = fields.get("Q_SCALE")
        self._scale = own_scale if isinstance(own_scale, int) else scale
        self.fields: dict[str, Any] = {}
        for key, value in fields.items():
            if isinstance(value, list | tuple):
                if value or key not in _LIST_NAMES:
                    self.fields[key] = [self._entry(key, entry) for entry in value]
            elif key != REST_KEY or value != "":
                self.fields[key] = value

    def _entry(self, key: str, entry: object) -> "Record":
        if isinstance(entry, Record):
            return Record(entry.fields, self._scale)
        if isinstance(entry, Mapping):
            return Record(entry, self._scale)
        raise EncodeError("radio", key, f"an entry must be a dict of fields, not {entry!r}")

    @classmethod
    def adopt(cls, fields: dict[str, Any], scale: int | None) -> Self:
        """For the decoder: takes fields that are already in their stored form, without a copy."""
        record = cls.__new__(cls)
        record.fields = fields
        record._scale = scale
        return record

    def __getitem__(self, name: str) -> int:
        value = self.fields[name]
        if not isinstance(value, int):
            raise KeyError(f"{name} is not a number")
        return value

    def __contains__(self, name: str) -> bool:
        return name in self.fields

    @overload
    def get(self, name: str) -> int | None: ...
    @overload
    def get(self, name: str, default: int) -> int: ...
    def get(self, name: str, default: int | None = None) -> int | None:
        """A misspelt name raises KeyError, so that it cannot pass for an absent field."""
        if name in self.fields:
            return self[name]
        if name not in BY_KEY:
            raise KeyError(f"{name} is not a variable")
        return default

    def entries(self, name: str) -> list["Record"]:
        if name not in self.fields and not self._may_list(name):
            raise KeyError(f"{name} is not a list of this record")
        return list(self.fields.get(name, ()))

    def _may_list(self, name: str) -> bool:
        return name in _LIST_NAMES

    @overload
    def metres(self, name: SpecialDistance) -> float | None: ...  # type: ignore[overload-overlap]
    @overload
    def metres(self, name: str) -> float: ...
    def metres(self, name: str) -> float | None:
        """The distance under the governing Q_SCALE; None for a special value (unknown, infinite, now)."""
        return BY_KEY[name].metres(self[name], self._scale)

    @overload
    def kmh(self, name: SpecialSpeed) -> int | None: ...  # type: ignore[overload-overlap]
    @overload
    def kmh(self, name: str) -> int: ...
    def kmh(self, name: str) -> int | None:
        """None for a special value (end of profile, national value, computed on board)."""
        return BY_KEY[name].kmh(self[name])

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def _identity(self) -> tuple[object, ...]:
        return (self.fields,)

    def __repr__(self) -> str:
        return repr(self.fields)

    def _arguments(self) -> str:
        return "".join(f", {key}={value!r}" for key, value in self.fields.items())


class Packet(Record):
    """`Packet(21, Q_DIR=1, Q_SCALE=1, gradients=[{"D_GRADIENT": 0, "Q_GDIR": 1, "G_A": 5}])`"""

    __slots__ = ("nid",)

    def __init__(self, nid: int, /, **fields: Value) -> None:
        super().__init__(fields)
        self.nid = nid

    @property
    def text_bytes(self) -> bytes:
        return bytes(self.fields[TEXT_KEY])

    @property
    def text(self) -> str:
        return decode_text(self.text_bytes)

    @property
    def rest(self) -> str:
        """The bits of packet 44 that belong to the other application, as 0 and 1."""
        return str(self.fields.get(REST_KEY, ""))

    def replace(self, **changes: Value) -> "Packet":
        return Packet(self.nid, **(self.fields | changes))

    def _may_list(self, name: str) -> bool:
        return (self.nid, name) in _LISTS

    def _identity(self) -> tuple[object, ...]:
        return self.nid, self.fields

    def __repr__(self) -> str:
        return f"Packet({self.nid}{self._arguments()})"


class Message(Record):
    """`Message(24, T_TRAIN=100, M_ACK=0, NID_LRBG=UNKNOWN_LRBG, packets=[...])`. D_REF may be negative."""

    __slots__ = ("nid", "packets")

    # `packets` is no parameter of its own, or type checkers would refuse `Message(nid, **header)`.
    def __init__(self, nid: int, /, **fields: Value) -> None:
        given = fields.pop("packets", ())
        if not isinstance(given, list | tuple) or not all(isinstance(item, Packet) for item in given):
            raise EncodeError("radio", "packets", "must be a list of Packet")
        shift, span = fields.get("D_REF"), 1 << BY_KEY["D_REF"].width
        if isinstance(shift, int) and -span // 2 <= shift < 0:
            fields["D_REF"] = shift + span
        super().__init__(fields)
        self.nid = nid
        self.packets: list[Packet] = list(given)

    def packet(self, nid: int) -> Packet | None:
        """The first packet with this number."""
        for packet in self.packets:
            if packet.nid == nid:
                return packet
        return None

    def all_packets(self, nid: int) -> list[Packet]:
        return [packet for packet in self.packets if packet.nid == nid]

    def replace(self, **changes: Value) -> "Message":
        return Message(self.nid, **(self.fields | {"packets": self.packets} | changes))

    def _may_list(self, name: str) -> bool:
        return False

    def _identity(self) -> tuple[object, ...]:
        return self.nid, self.fields, self.packets

    def __repr__(self) -> str:
        packets = f", packets={self.packets!r}" if self.packets else ""
        return f"Message({self.nid}{self._arguments()}{packets})"
