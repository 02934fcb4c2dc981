"""Changing the device's keys as its operator does, and putting them back."""

import secrets
from dataclasses import replace
from functools import partial
from typing import Any

from rbc_core.links import Key
from rbc_core.maintenance.key_package import NONCE_BYTES, KeyAction, KeyAnswer, KeyChange, KeyHolder, seal
from rbc_core.wire.safety.identity import KeyAlgorithm
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.rig import Rig
from rbc_harness.verdicts import Inconclusive, Pending
from rbc_stubs.ground_peer import GroundPeer


class KeyDesk:
    def __init__(self, bench: Bench | Rig) -> None:
        self._rig = bench.rig if isinstance(bench, Bench) else bench
        management = self._rig.setup.keys.management
        if management is None:
            raise Pending("the key file has no [management] table, so the RBC's keys cannot be changed")
        self.credential = management.credential.get_secret_value()
        self.answers: list[KeyAnswer] = []
        self.offered: dict[KeyHolder, Key] = {}
        """The latest key for each, whether or not the RBC took it."""
        self._management = management
        self._touched: set[KeyHolder] = set()

    def original(self, holder: KeyHolder) -> Key | None:
        setup = self._rig.setup
        if isinstance(holder, str):
            return setup.keys.links.get(holder)
        return setup.train_key(holder) if holder in setup.file.radio.engines else None

    def spare(self, algorithm: KeyAlgorithm) -> Key:
        keys = self._rig.setup.keys
        in_use = (*keys.links.values(), *keys.trains.values())
        for key in self._management.spare:
            if key.algorithm is algorithm and key not in in_use:
                return key
        raise Pending(f"management.spare in the key file has no {algorithm.name} key that is not in use")

    def package(self, change: KeyChange) -> bytes:
        # Never from the seed: a nonce that came twice would give the keys away.
        return seal([change], self._management.transport_key, secrets.token_bytes(NONCE_BYTES))

    def hand_over(self, change: KeyChange, package: bytes, credential: str) -> KeyAnswer:
        """The clean-up restores the holder's key, even after an attempt that should have been refused."""
        if change.holder not in self._touched:
            self._touched.add(change.holder)
            self._rig.undo.append(partial(self.restore, change.holder))
        if change.key:
            self.offered[change.holder] = change.key
        self._rig.recorder.note(
            "operator", f"hands over a package: {change.action} the key of {change.holder}"
        )
        self.answers.append(self._load(change.holder, package, credential))
        return self.answers[-1]

    def _peer(self, holder: KeyHolder) -> GroundPeer[Any] | None:
        return next((peer for peer in self._rig.ground_peers if peer.name == holder), None)

    def _load(self, holder: KeyHolder, package: bytes, credential: str) -> KeyAnswer:
        """An RBC may restart to take its keys, so the other links may drop and come back."""
        rig = self._rig
        if own := self._peer(holder):
            own.may_lose_link = True
        others = [(peer, len(peer.losses)) for peer in rig.ground_peers if peer.link.up and peer is not own]
        answer = rig.device.load_keys(package, credential)
        if any(len(peer.losses) > earlier for peer, earlier in others):
            back = rig.runtime.run_until(
                lambda: all(peer.link.up for peer, _ in others), rig.setup.declaration.startup_s
            )
            for peer, earlier in others if back else ():
                del peer.losses[earlier:]
        return answer

    def restore(self, holder: KeyHolder) -> None:
        original, peer = self.original(holder), self._peer(holder)
        if peer and original:
            peer.disconnect()
            peer.use_key(original)
        change = KeyChange(KeyAction.UPDATE if original else KeyAction.DELETE, holder, original)
        if not self._load(holder, self.package(change), self.credential).granted and original:
            package = self.package(replace(change, action=KeyAction.INSTALL))
            if not self._load(holder, package, self.credential).granted:
                raise Inconclusive(f"the RBC would not take back the key of {holder}")
        self._rig.device.keys_restored(holder)
