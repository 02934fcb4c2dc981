"""Session keys and message authentication codes. The key says which algorithm serves it."""

from collections.abc import Callable

from cryptography.hazmat.decrepit.ciphers.algorithms import TripleDES
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.cmac import CMAC

from rbc_core.wire.safety.identity import Key, KeyAlgorithm

MAC_BYTES = 8

SessionMac = Callable[[bytes], bytes]
"""Unpadded input to its 8-byte MAC, under one session's key."""

MacAlgorithm = Callable[[Key, bytes, bytes], SessionMac]
"""The shared key, the responder's random number RA and the initiator's RB to that session's MAC."""


def tdes_session_key(key: Key, ra: bytes, rb: bytes) -> Key:
    forward = bytes(key)
    backward = forward[16:] + forward[8:16] + forward[:8]
    left, right = ra[:4] + rb[:4], ra[4:] + rb[4:]
    return Key(
        Cipher(TripleDES(forward), modes.ECB()).encryptor().update(left + right)
        + Cipher(TripleDES(backward), modes.ECB()).encryptor().update(left)
    )


class TdesMac:
    """ISO 9797-1 algorithm 3 with three keys and zero padding."""

    def __init__(self, session_key: Key) -> None:
        material = bytes(session_key)
        # Triple DES with one key three times over is single DES.
        self._chain = Cipher(TripleDES(material[:8] * 3), modes.CBC(bytes(8))).encryptor().update
        self._finish = Cipher(TripleDES(material), modes.ECB()).encryptor().update
        self._carried = 0

    def __call__(self, data: bytes) -> bytes:
        data += bytes(-len(data) % 8 if data else 8)
        if len(data) == 8:
            return self._finish(data)
        # The reused CBC context chains on from the previous message: cancel that in the first block.
        opening = (int.from_bytes(data[:8]) ^ self._carried).to_bytes(8)
        self._carried = int.from_bytes(self._chain(opening + data[8:-8])[-8:])
        return self._finish((int.from_bytes(data[-8:]) ^ self._carried).to_bytes(8))


def tdes(key: Key, ra: bytes, rb: bytes) -> SessionMac:
    return TdesMac(tdes_session_key(key, ra, rb))


def provisional_sm4(key: Key, ra: bytes, rb: bytes) -> SessionMac:
    """Our own construction, as none is public: RA and RB enciphered give the key of a truncated CMAC."""
    session_key = Cipher(algorithms.SM4(bytes(key)), modes.ECB()).encryptor().update(ra + rb)
    unused = CMAC(algorithms.SM4(session_key))

    def mac(data: bytes) -> bytes:
        cmac = unused.copy()
        cmac.update(data)
        return cmac.finalize()[:MAC_BYTES]

    return mac


MAC_ALGORITHMS: dict[KeyAlgorithm, MacAlgorithm] = {
    KeyAlgorithm.TDES: tdes,
    KeyAlgorithm.SM4: provisional_sm4,
}
"""A lab that knows its vendor's construction puts it here, and every later connection uses it."""


def mac_for_key(key: Key, ra: bytes, rb: bytes) -> SessionMac:
    return MAC_ALGORITHMS[key.algorithm](key, ra, rb)
