"""The MASL machine: mutual authentication, then a MAC on every message."""

from collections.abc import Callable
from enum import Enum
from hmac import compare_digest
from random import Random

from rbc_core.wire.errors import DecodeError, EncodeError
from rbc_core.wire.safety import release as codes
from rbc_core.wire.safety.identity import Identity, Key
from rbc_core.wire.safety.mac import MAC_BYTES, MacAlgorithm, SessionMac, mac_for_key
from rbc_core.wire.safety.release import Code, Rejected, Release, Released, masl_release, meaning
from rbc_core.wire.safety.sapdu import (
    MAX_TRACKSIDE_BYTES,
    SAFETY_FEATURE,
    Kind,
    SaPdu,
    decode_sapdu,
    encode_sapdu,
    header,
    kind_of,
    mac_input,
)

ESTABLISH_S = 40.0


class State(Enum):
    AWAIT_AU1 = "AU1"
    AWAIT_AU2 = "AU2"
    AWAIT_AU3 = "AU3"
    AWAIT_AR = "AR"
    AWAIT_USER = "the called user's consent"
    DATA = "data"


def _fault(code: Code, detail: str = "") -> Released:
    return Released(masl_release(code, detail))


def peer_release(pdu: bytes) -> Release:
    """What a received DI says. A release cannot be refused, so any bytes will do."""
    if kind_of(pdu) is not Kind.DI or len(pdu) != 3:
        return Release("MASL", f"disconnect without a readable reason [{pdu[:16].hex()}]", "peer")
    return Release("MASL" if pdu[1] else "user", meaning((pdu[1], pdu[2])), "peer", pdu[1], pdu[2])


class Masl:
    """What both roles share. `handshake` serves until the state is DATA, `seal` and `unseal` from then on."""

    state: State
    peer: Identity
    _mac: SessionMac

    def __init__(
        self, local: Identity, initiator: bool, rng: Random, algorithm: MacAlgorithm, max_data_bytes: int
    ) -> None:
        self.local = local
        self.initiator = initiator
        self._own_random = rng.randbytes(8)
        self._algorithm = algorithm
        self._max_data_bytes = max_data_bytes
        self._data_header = header(Kind.DT, not initiator)
        self._peer_data_header = header(Kind.DT, initiator)

    def handshake(self, pdu: bytes) -> bytes | None:
        """Take the next set-up message and give the answer to it, if any. Raises `Released`."""
        raise NotImplementedError

    def seal(self, data: bytes) -> bytes:
        if not 1 <= len(data) <= self._max_data_bytes:
            raise EncodeError("MASL", "data", f"{len(data)} bytes, 1 to {self._max_data_bytes} fit")
        covered = self._data_header + data
        return covered + self._mac(mac_input(self.peer, covered))

    def unseal(self, pdu: bytes) -> bytes:
        """The data of an authentic DT. Raises `Rejected` or `Released` for anything else."""
        if self.is_authentic_data(pdu):
            return pdu[1:-MAC_BYTES]
        raise self._diagnose(pdu)

    def is_authentic_data(self, pdu: bytes) -> bool:
        return (
            pdu[:1] == self._peer_data_header
            and 1 <= len(pdu) - 1 - MAC_BYTES <= self._max_data_bytes
            and compare_digest(self._mac(mac_input(self.local, pdu[:-MAC_BYTES])), pdu[-MAC_BYTES:])
        )

    def farewell(self, release: Release) -> bytes | None:
        """The DI that goes with a release of ours. An initiator sends none before it has accepted AU2."""
        if self.state is State.AWAIT_AU2 or release.reason is None:
            return None
        return header(Kind.DI, not self.initiator) + bytes([release.reason, release.sub_reason or 0])

    def _diagnose(self, pdu: bytes) -> Exception:
        kind = kind_of(pdu)
        if kind is Kind.DI:
            return Released(peer_release(pdu))
        if kind not in (Kind.DT, None):
            return _fault(codes.SET_UP_WHILE_CONNECTED)
        try:
            message = decode_sapdu(pdu, self._max_data_bytes)
        except DecodeError as error:
            if error.field == "length":
                return _fault(codes.WRONG_LENGTH_DT, error.cause)
            return Rejected(codes.INVALID_FIELD, f"{error.field}: {error.cause}")
        if not self._verifies(message, pdu[:-MAC_BYTES]):
            return Rejected(codes.WRONG_MAC_DT)
        return self._wrong_direction()

    def _expect(self, pdu: bytes, kind: Kind, other_kind: Code, wrong_length: Code) -> SaPdu:
        if kind_of(pdu) is Kind.DI:
            raise Released(peer_release(pdu))
        if kind_of(pdu) is not kind:
            raise _fault(other_kind)
        try:
            message = decode_sapdu(pdu)
        except DecodeError as error:
            code = wrong_length if error.field == "length" else codes.INVALID_FIELD
            raise _fault(code, f"{error.field}: {error.cause}") from None
        if message.safety_feature != SAFETY_FEATURE:
            raise _fault(codes.UNSUPPORTED_FEATURE, str(message.safety_feature))
        return message

    def _verifies(self, message: SaPdu, covered: bytes) -> bool:
        return compare_digest(self._mac(mac_input(self.local, covered)), message.mac)

    def _authenticate(self, message: SaPdu, covered: bytes, wrong_mac: Code) -> None:
        if not self._verifies(message, covered):
            raise _fault(wrong_mac)
        if message.from_responder != self.initiator:
            raise self._wrong_direction()

    def _wrong_direction(self) -> Released:
        return _fault(codes.DIRECTION_SHOULD_BE_1 if self.initiator else codes.DIRECTION_SHOULD_BE_0)

    def _signed(self, sent: bytes, also_covered: bytes = b"") -> bytes:
        return sent + self._mac(mac_input(self.peer, sent + also_covered))


class MaslInitiator(Masl):
    def __init__(
        self,
        local: Identity,
        called: Identity,
        key: Key,
        rng: Random,
        algorithm: MacAlgorithm = mac_for_key,
        max_data_bytes: int = MAX_TRACKSIDE_BYTES,
    ) -> None:
        super().__init__(local, True, rng, algorithm, max_data_bytes)
        self.state = State.AWAIT_AU2
        self.peer = called
        self.au1 = encode_sapdu(SaPdu(Kind.AU1, False, local, random=self._own_random))
        self._key = key

    def handshake(self, pdu: bytes) -> bytes | None:
        if self.state is State.AWAIT_AU2:
            return self._answer_au2(pdu)
        message = self._expect(pdu, Kind.AR, codes.NOT_AR, codes.WRONG_LENGTH_AR)
        self._authenticate(message, pdu[:1], codes.WRONG_MAC_AR)
        self.state = State.DATA
        return None

    def _answer_au2(self, pdu: bytes) -> bytes:
        message = self._expect(pdu, Kind.AU2, codes.NOT_AU2, codes.WRONG_LENGTH_AU2)
        if message.sender is None or not self.peer.is_met_by(message.sender):
            raise _fault(codes.WRONG_RESPONDER, f"called {self.peer}, answered by {message.sender}")
        self._mac = self._algorithm(self._key, message.random, self._own_random)
        covered = pdu[:-MAC_BYTES] + self._own_random + self.local.number.to_bytes(3)
        self._authenticate(message, covered, codes.WRONG_MAC_AU2)
        self.peer = message.sender
        self.state = State.AWAIT_AR
        return self._signed(header(Kind.AU3, False), self._own_random + message.random)


class MaslResponder(Masl):
    def __init__(
        self,
        local: Identity,
        calling: Identity,
        key_for: Callable[[Identity], Key | None],
        rng: Random,
        algorithm: MacAlgorithm = mac_for_key,
        max_data_bytes: int = MAX_TRACKSIDE_BYTES,
    ) -> None:
        super().__init__(local, False, rng, algorithm, max_data_bytes)
        self.state = State.AWAIT_AU1
        self.peer = calling
        self._key_for = key_for
        self._peer_random = b""

    def handshake(self, pdu: bytes) -> bytes | None:
        if self.state is State.AWAIT_AU1:
            return self._answer_au1(pdu)
        if self.state is State.AWAIT_USER:
            if kind_of(pdu) is Kind.DI:
                raise Released(peer_release(pdu))
            raise _fault(codes.UNSPECIFIED, "a message came before AR was sent")
        message = self._expect(pdu, Kind.AU3, codes.NOT_AU3, codes.WRONG_LENGTH_AU3)
        self._authenticate(message, pdu[:1] + self._peer_random + self._own_random, codes.WRONG_MAC_AU3)
        self.state = State.AWAIT_USER
        return None

    def accept(self) -> bytes:
        """The AR that completes the set-up."""
        if self.state is not State.AWAIT_USER:
            raise RuntimeError(f"no authenticated caller is waiting: expecting {self.state.value}")
        self.state = State.DATA
        return self._signed(header(Kind.AR, True))

    def _answer_au1(self, pdu: bytes) -> bytes:
        message = self._expect(pdu, Kind.AU1, codes.MALFORMED_AU1, codes.WRONG_LENGTH_AU1)
        if message.from_responder:
            raise self._wrong_direction()
        if message.sender != self.peer:
            raise _fault(codes.MALFORMED_AU1, f"it names {message.sender} in a call from {self.peer}")
        key = self._key_for(self.peer)
        if key is None:
            raise _fault(codes.NO_KEY, str(self.peer))
        self._peer_random = message.random
        self._mac = self._algorithm(key, self._own_random, message.random)
        self.state = State.AWAIT_AU3
        opening = header(Kind.AU2, True, self.local.kind) + self.local.number.to_bytes(3)
        sent = opening + bytes([SAFETY_FEATURE]) + self._own_random
        return self._signed(sent, message.random + self.peer.number.to_bytes(3))
