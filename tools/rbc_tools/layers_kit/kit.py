"""What every codec must do for the peers and the scenarios to work with it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from rbc_core.declaration import RbcType
from rbc_core.files.module import line_in
from rbc_core.line import Line, bundled_line
from rbc_core.links import MAX_APPLICATION_BYTES, Key, MacAlgorithm
from rbc_core.wire.errors import DecodeError, EncodeError
from rbc_core.wire.ground.ctc import ClockTime
from rbc_core.wire.ground.layers import End, Flaw, Flaws
from rbc_core.wire.ground.words import plain
from rbc_core.wire.safety.identity import KeyAlgorithm
from rbc_core.wire.safety.mac import MAC_BYTES
from rbc_harness.setup.own_layers import OwnLayers
from rbc_tools.layers_kit import samples

NewCodec = Callable[[End], Any]
DAMAGED_SAMPLES = 20
LONGEST_QUOTE = 160
WANTED_FLAWS = {"cbi": tuple(Flaw), "ctc": (Flaw.FORMAT_VERSION, Flaw.LENGTH)}


class Outcome(NamedTuple):
    subject: str
    check: str
    fault: str = ""
    remark: str = ""


class _Fault(Exception):
    pass


def check_layers(
    path: Path, line: Line | None = None, types: Sequence[RbcType] = ("A", "B")
) -> list[Outcome]:
    """Raises InputError if the module cannot be loaded. The CBIs are those of the line."""
    layers, line = OwnLayers(path), line or bundled_line()
    outcomes = []

    def run(subject: str, check: str, job: Callable[[], str | None]) -> None:
        try:
            outcomes.append(Outcome(subject, check, remark=job() or ""))
        except _Fault as fault:
            outcomes.append(Outcome(subject, check, str(fault)))
        except Exception as error:
            place = f"{path}:{number}: " if (number := line_in(path, error)) > 1 else ""
            outcomes.append(Outcome(subject, check, f"{place}{type(error).__name__}: {error}"))

    for link, subject, new, messages in _links(layers, line, types):
        for sender, sent in messages.items():
            way = f"{subject} {'from' if sender is End.RBC else 'to'} the RBC"
            if sent:
                run(way, "round trip", partial(_round_trip, new, sender, sent, link == "csm"))
                run(way, "damaged data", partial(_damaged, new, sender, sent))
            if link == "csm":
                run(way, "framing", partial(_framing, new, sender, sent))
        if link in WANTED_FLAWS:
            run(subject, "flaws", partial(_flaws, new, messages[End.PEER], link, layers.flaws[link]))
    run("VECTORS", "the vendor's own bytes", partial(_vectors, layers, line))
    if layers.sm4_mac:
        run("SM4", "MAC", partial(_mac, layers.sm4_mac))
    return outcomes


def _links(
    layers: OwnLayers, line: Line, types: Sequence[RbcType]
) -> Iterator[tuple[str, str, NewCodec, samples.Samples]]:
    def for_area(rbc_type: RbcType, name: str, end: End) -> Any:
        return layers.cbi(end, rbc_type, line.cbis[name])

    for link in layers.own_links:
        if link == "cbi":
            for rbc_type, name in ((each, name) for each in types for name in line.cbis):
                messages = samples.cbi_samples(rbc_type, line.cbis[name])
                yield link, f"{name} (Type {rbc_type})", partial(for_area, rbc_type, name), messages
        elif link == "tsrs":
            yield link, "TSRS", layers.tsrs, samples.tsrs_samples()
        elif link == "ctc":
            yield link, "CTC", layers.ctc, samples.ctc_samples(min(types))
        elif "B" in types:
            yield link, "CSM", layers.csm, samples.csm_samples([*line.cbis, "TSRS", "CTC"])


def _other(end: End) -> End:
    return End.PEER if end is End.RBC else End.RBC


def _quoted(message: object) -> str:
    text = plain(message)
    return text if len(text) <= LONGEST_QUOTE else f"{text[:LONGEST_QUOTE]}..."


def _difference(sent: Any, read: Sequence[Any]) -> str:
    if len(read) != 1 or type(read[0]) is not type(sent):
        return f"{_quoted(sent)} came back as {_quoted(tuple(read))}; even a repeat must give itself"
    field = next(name for name in vars(sent) if getattr(sent, name) != getattr(read[0], name))
    given, got = getattr(sent, field), getattr(read[0], field)
    if isinstance(given, dict) and isinstance(got, dict):
        name = next(name for name in (*given, *got) if given.get(name, ...) != got.get(name, ...))
        field, given, got = f"{field}['{name}']", given.get(name, "nothing"), got.get(name, "nothing")
    return f"{type(sent).__name__}.{field} was sent as {_quoted(given)}, and came back as {_quoted(got)}"


def _there_and_back(near: Any, far: Any, message: object, serial: bool) -> None:
    parts = near.encode(message)
    if isinstance(parts, bytes) or not all(isinstance(part, bytes) and part for part in parts):
        raise _Fault(f"encode must give a list of bytes objects that are not empty, for {_quoted(message)}")
    if not serial and any(len(part) > MAX_APPLICATION_BYTES for part in parts):
        raise _Fault(
            f"{_quoted(message)} has a part of over {MAX_APPLICATION_BYTES} bytes, too long for RSSP-II"
        )
    if (read := [each for part in parts for each in far.decode(part)]) != [message]:
        raise _Fault(_difference(message, read))


def _round_trip(new: NewCodec, sender: End, messages: Sequence[Any], serial: bool) -> str:
    near, far = new(sender), new(_other(sender))
    for message in messages:
        try:
            _there_and_back(near, far, message, serial)
        except (DecodeError, EncodeError) as error:
            raise _Fault(f"{_quoted(message)}: {error}") from None
    return f"{len(messages)} messages"


def _damaged(new: NewCodec, sender: End, messages: Sequence[Any]) -> None:
    """A device may send anything. Only DecodeError may come of it."""
    rng = Random(0)
    for message in rng.sample(list(messages), min(len(messages), DAMAGED_SAMPLES)):
        for part in new(sender).encode(message):
            far, places = new(_other(sender)), rng.sample(range(len(part)), min(len(part), DAMAGED_SAMPLES))
            for at in places:
                for data in (
                    part[: at + 1],
                    part[:at] + rng.randbytes(1) + part[at + 1 :],
                    rng.randbytes(at + 1),
                ):
                    with suppress(DecodeError):
                        far.decode(data)


def _framing(new: NewCodec, sender: End, messages: Sequence[Any]) -> None:
    near = new(sender)
    frames = [frame for message in messages for frame in near.encode(message)]
    stream = b"".join(frames)
    for size in (len(stream), 1, 7):
        far = new(_other(sender))
        if [
            each for at in range(0, len(stream), size) for each in far.frames(stream[at : at + size])
        ] != frames:
            raise _Fault(f"the frames do not come out whole when the line gives {size} bytes at a time")
    if list(new(_other(sender)).frames(Random(0).randbytes(300) + stream))[-1:] != frames[-1:]:
        raise _Fault("after noise on the line, it does not find the frames again")


def _flaws(new: NewCodec, messages: Sequence[Any], link: str, flaws: Flaws) -> str:
    spoilt = [each for each in messages if not isinstance(each, ClockTime)][: 2 * samples.REPEATS]
    for flaw, spoil in flaws.items():
        near, far, sound = new(End.PEER), new(End.RBC), None
        for message in spoilt if spoil else ():
            for part in near.encode(message):
                assert spoil
                with suppress(DecodeError):
                    sound = far.decode(spoil(part))
                if sound is not None:
                    raise _Fault(
                        f"{_quoted(message)} with {flaw.value} is still valid, so a sound RBC would fail"
                    )
                far.decode(part)
    missing = [flaw.name for flaw in WANTED_FLAWS[link] if flaw not in flaws]
    return (
        f"{link.upper()}_FLAWS lacks {', '.join(missing)}: those scenarios will be pending" if missing else ""
    )


def _vectors(layers: OwnLayers, line: Line) -> str:
    vectors = layers.defined.get("VECTORS", ())
    for number, (link, sender, digits, message) in enumerate(vectors, 1):
        if link in line.cbis:
            rbc_type = "B" if type(message).__name__ == "RawStates" else "A"
            codec = layers.cbi(_other(sender), rbc_type, line.cbis[link])
        elif link in ("tsrs", "ctc", "csm"):
            codec = getattr(layers, link)(_other(sender))
        else:
            raise _Fault(f"vector {number}: '{link}' is none of tsrs, ctc, csm and the line's CBIs")
        if (read := list(codec.decode(bytes.fromhex(digits)))) != [message]:
            raise _Fault(f"vector {number}: {_difference(message, read)}")
    return (
        f"{len(vectors)} vectors"
        if vectors
        else "there are none, so nothing shows that these are the vendor's layouts"
    )


def _mac(algorithm: MacAlgorithm) -> None:
    """With keys of our own making, so that none of the lab's can show in a fault."""
    rng = Random(0)
    inputs = [rng.randbytes(size) for size in (16, 8, 8, 40)]

    def mac(key: bytes, ra: bytes, rb: bytes, data: bytes) -> bytes:
        session = algorithm(Key(key, KeyAlgorithm.SM4), ra, rb)
        first = session(data)
        for size in (1, 16, 1028):
            if not isinstance(value := session(bytes(size)), bytes) or len(value) != MAC_BYTES:
                raise _Fault(f"the MAC of {size} bytes is not {MAC_BYTES} bytes")
        if session(data) != first:
            raise _Fault("the MAC of a message depends on those before it")
        return first

    for index, name in enumerate(("the key", "RA", "RB", "the data")):
        changed = [
            *inputs[:index],
            inputs[index][:-1] + bytes([inputs[index][-1] ^ 0x80]),
            *inputs[index + 1 :],
        ]
        if mac(*changed) == mac(*inputs):
            raise _Fault(f"the MAC does not depend on {name}")
