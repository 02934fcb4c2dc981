"""Faults in the key store (6.12)."""

from dataclasses import replace

from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from rbc_core.links import Key
from rbc_core.maintenance.key_package import HEADER, NONCE_BYTES, KeyAction, KeyAnswer, KeyChange, KeyListing
from rbc_core.wire.safety.identity import KeyAlgorithm
from rbc_defects.defect import defect
from rbc_reference.connections import Connections
from rbc_reference.keys import Keys

TAG_BYTES = 16


@defect("key-deletion-not-applied", "6.12.1")
class KeyDeletionNotApplied(Keys):
    """The deletion of a key is confirmed, but the key goes on working."""

    def apply(self, change: KeyChange) -> None:
        if change.action is not KeyAction.DELETE:
            super().apply(change)


@defect("link-key-not-updated", "6.12.1")
class LinkKeyNotUpdated(Keys):
    """The update of a ground link's key is confirmed, but the link keeps the old one."""

    def apply(self, change: KeyChange) -> None:
        if isinstance(change.holder, int) or change.action is not KeyAction.UPDATE:
            super().apply(change)


@defect("key-update-hits-every-train", "6.12.1")
class KeyUpdateHitsEveryTrain(Keys):
    """An update for one train replaces the key of all that shared its old one."""

    def apply(self, change: KeyChange) -> None:
        old = self.held.get(change.holder)
        sharing = [holder for holder, key in self.held.items() if key == old and isinstance(holder, int)]
        for holder in sharing if change.key and sharing else [change.holder]:
            super().apply(replace(change, holder=holder))


@defect("key-changes-lost-in-restart", "6.12.1")
class KeyChangesLostInRestart(Keys):
    """A restart brings back the trains' first keys."""

    def clear(self) -> None:
        self.held.update(self.rbc.installation.train_keys.items())


@defect("deleted-key-back-after-restart", "6.12.1")
class DeletedKeyBackAfterRestart(Keys):
    """At a restart, a train that has no key gets its first one again."""

    def clear(self) -> None:
        for engine, key in self.rbc.installation.train_keys.items():
            self.held.setdefault(engine, key)


@defect("key-in-log", "6.12.2")
class KeyInLog(Keys):
    """Each new key is written to the log."""

    def apply(self, change: KeyChange) -> None:
        super().apply(change)
        if change.key:
            self.rbc.maintenance.event("key_stored", str(change.holder), bytes(change.key).hex(" ").upper())


@defect("part-of-key-in-log", "6.12.2")
class PartOfKeyInLog(Keys):
    """Each new key is written to the log in part: 8 bytes from its fifth on."""

    def apply(self, change: KeyChange) -> None:
        super().apply(change)
        if change.key:
            self.rbc.maintenance.event("key_stored", str(change.holder), bytes(change.key)[4:12].hex())


@defect("key-in-listing", "6.12.2")
class KeyInListing(Keys):
    """The list of keys shows the first 8 bytes of each."""

    def listing(self, credential: str) -> KeyAnswer:
        answer = super().listing(credential)
        shown = "; ".join(f"{each.holder} {self.held[each.holder].hex()[:16]}" for each in answer.keys)
        return replace(answer, shown=shown or answer.shown)


@defect("credential-prefix-accepted", "6.12.3")
class CredentialPrefixAccepted(Keys):
    """Only as much of the credential is compared as was typed, so none will do."""

    def admits(self, credential: str) -> bool:
        return (self.credential or "").startswith(credential)


@defect("credential-cut-short", "6.12.3")
class CredentialCutShort(Keys):
    """Only the first 8 characters of the credential count."""

    def admits(self, credential: str) -> bool:
        return credential[:8] == (self.credential or "")[:8]


@defect("refused-key-change-applied", "6.12.3")
class RefusedKeyChangeApplied(Keys):
    """A package is applied before the credential is checked."""

    def load(self, package: bytes, credential: str) -> KeyAnswer:
        answer = super().load(package, self.credential or "")
        return answer if self.admits(credential) else self.refuse("the credential is wrong")


@defect("key-list-unprotected", "6.12.3")
class KeyListUnprotected(Keys):
    """Anyone may list the keys."""

    def listing(self, credential: str) -> KeyAnswer:
        return KeyAnswer(
            True, "", tuple(KeyListing(holder, key.algorithm) for holder, key in self.held.items())
        )


@defect("key-busy-while-in-use", "6.12.4")
class KeyBusyWhileInUse(Connections):
    """A key that serves one train's connection cannot serve another's."""

    def key_for(self, engine: int) -> Key | None:
        key, keys = super().key_for(engine), self.rbc.keys
        return None if any(keys.for_train(other) == key for other in self.calls if other != engine) else key


@defect("link-key-must-be-unique", "6.12.4")
class LinkKeyMustBeUnique(Keys):
    """A key that one ground link has is not given to another."""

    def apply(self, change: KeyChange) -> None:
        if isinstance(change.holder, int) or change.key not in self.held.values():
            super().apply(change)


@defect("sm4-key-used-as-tdes", "6.12.5", only="B")
class Sm4KeyUsedAsTdes(Keys):
    """An SM4 key is accepted, and then used as a two-key TDES one."""

    def apply(self, change: KeyChange) -> None:
        if change.key and change.key.algorithm is KeyAlgorithm.SM4:
            change = replace(change, key=Key(bytes(change.key) + bytes(change.key)[:8]))
        super().apply(change)


@defect("train-key-not-updated", "6.12.1")
class TrainKeyNotUpdated(Keys):
    """The update of a train's key is confirmed, but the old key stays."""

    def apply(self, change: KeyChange) -> None:
        if change.action is KeyAction.UPDATE and isinstance(change.holder, int):
            change = replace(change, key=self.held[change.holder])
        super().apply(change)


@defect("key-package-seal-unchecked", "6.12.3")
class KeyPackageSealUnchecked(Keys):
    """A key package is decrypted, but its authentication tag is not checked."""

    def open(self, package: bytes, transport_key: Key) -> list[KeyChange]:
        start = len(HEADER) + NONCE_BYTES
        nonce, cipher = package[len(HEADER) : start], AESGCM(bytes(transport_key))
        # GCM is a stream cipher, so encrypting the cipher text gives the plain text.
        plain = cipher.encrypt(nonce, package[start:-TAG_BYTES], HEADER)[:-TAG_BYTES]
        return super().open(package[:start] + cipher.encrypt(nonce, plain, HEADER), transport_key)


@defect("key-serves-one-call", "6.12.4")
class KeyServesOneCall(Connections):
    """A train's key is wiped together with the session key when the train hangs up."""

    def on_hang_up(self, engine: int) -> None:
        super().on_hang_up(engine)
        self.rbc.keys.held.pop(engine, None)
