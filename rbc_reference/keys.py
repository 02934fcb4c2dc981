"""The key store (6.12). It keeps its keys without power, and takes changes only from a sealed package."""

from collections.abc import Sequence
from hmac import compare_digest
from typing import Protocol

from rbc_core.links import Key
from rbc_core.maintenance.key_package import KeyAction, KeyAnswer, KeyChange, KeyHolder, KeyListing, unseal
from rbc_core.maintenance.log import Grade
from rbc_core.wire.safety.identity import KeyAlgorithm
from rbc_reference.function import Function
from rbc_reference.maintenance import OWN

LARGEST_ENGINE = 0xFFFFFF


class KeyedLink(Protocol):
    @property
    def up(self) -> bool: ...

    def use_key(self, key: Key | None) -> None: ...


class Keys(Function):
    def install(self) -> None:
        self.held: dict[KeyHolder, Key] = {}
        self.held.update(self.rbc.installation.train_keys.items())
        self.links: dict[str, KeyedLink] = {}
        self.changed_links: set[str] = set()
        """Those that no longer have the key that they were installed with."""
        self.link_ids: set[str] = set()
        self.credential: str | None = None
        self.transport_key: Key | None = None

    def commission(
        self, link_keys: dict[str, Key], credential: str | None, transport_key: Key | None
    ) -> None:
        """Until this is done, nobody can reach the keys."""
        self.held.update(link_keys.items())
        self.link_ids = set(link_keys)
        self.credential, self.transport_key = credential, transport_key

    def stop(self) -> None:
        self.links.clear()

    def attach(self, name: str, link: KeyedLink) -> None:
        """A ground link has started with the key that it was installed with."""
        self.links[name] = self.rbc.maintenance.links[name] = link
        if name in self.changed_links:
            link.use_key(self.held.get(name))

    def for_train(self, engine: int) -> Key | None:
        return self.held.get(engine)

    def admits(self, credential: str) -> bool:
        """6.12.3"""
        given = credential.encode(errors="replace")
        return self.credential is not None and compare_digest(given, self.credential.encode())

    def supports(self, algorithm: KeyAlgorithm) -> bool:
        return self.type_b or algorithm is KeyAlgorithm.TDES  # 6.12.5

    def listing(self, credential: str) -> KeyAnswer:
        if not self.admits(credential):
            return self.refuse("the credential is wrong")
        keys = tuple(KeyListing(holder, key.algorithm) for holder, key in self.held.items())
        return KeyAnswer(True, f"{len(keys)} keys are installed", keys)

    def load(self, package: bytes, credential: str) -> KeyAnswer:
        """6.12.1, 6.12.2. All of a package is applied, or none of it."""
        if self.transport_key is None or not self.admits(credential):
            return self.refuse("the credential is wrong")
        try:
            changes = self.open(package, self.transport_key)
            self.check(changes)
        except ValueError as error:
            return self.refuse(f"the package is unusable: {error}")
        for change in changes:
            self.apply(change)
            self.rbc.maintenance.event("key_changed", str(change.holder), self.describe(change), Grade.MINOR)
        return KeyAnswer(True, "; ".join(map(self.describe, changes)))

    def open(self, package: bytes, transport_key: Key) -> list[KeyChange]:
        return unseal(package, transport_key)

    def check(self, changes: Sequence[KeyChange]) -> None:
        holders = set(self.held)
        for change in changes:
            holder = change.holder
            if not (0 <= holder <= LARGEST_ENGINE if isinstance(holder, int) else holder in self.link_ids):
                raise ValueError("it names neither a train nor a link of this RBC")
            if (holder in holders) == (change.action is KeyAction.INSTALL):
                raise ValueError(f"{holder} has {'a key already' if holder in holders else 'no key'}")
            if change.key and not self.supports(change.key.algorithm):
                raise ValueError(f"this RBC has no {change.key.algorithm.name}")
            holders = holders | {holder} if change.key else holders - {holder}

    def apply(self, change: KeyChange) -> None:
        """A connection made with the old key ends."""
        holder = change.holder
        if change.key:
            self.held[holder] = change.key
        else:
            self.held.pop(holder, None)
        if isinstance(holder, int):
            self.rbc.connections.release(holder)
            return
        self.changed_links.add(holder)
        if holder in self.links:
            self.links[holder].use_key(change.key)

    def describe(self, change: KeyChange) -> str:
        algorithm = f" ({change.key.algorithm.name})" if change.key else ""
        return f"Key of {change.holder}: {change.action}{algorithm}"

    def refuse(self, cause: str) -> KeyAnswer:
        self.rbc.maintenance.event("key_access_refused", OWN, f"Key access refused: {cause}", Grade.MAJOR)
        return KeyAnswer(False, f"Refused: {cause}")
