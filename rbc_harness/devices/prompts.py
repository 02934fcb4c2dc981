"""The adapter that asks the operator to do it."""

from collections.abc import Mapping

from rbc_core.links import Key
from rbc_core.maintenance.key_package import KeyAnswer, unseal
from rbc_core.runtime.base import Runtime
from rbc_harness.devices.base import Device
from rbc_harness.devices.operator import DONE, YES_OR_NO, Operator
from rbc_harness.results.model import Exchange
from rbc_harness.setup.key_file import KeyFile
from rbc_harness.verdicts import Pending


class PromptDevice(Device):
    def __init__(self, runtime: Runtime, operator: Operator | None, keys: KeyFile) -> None:
        self._runtime = runtime
        self._operator = operator
        self._keys = keys

    def ask(self, question: str, answers: Mapping[str, str] = DONE, context: str = "") -> Exchange:
        if self._operator is None:
            raise Pending(f"nobody attends this run to do this: {question}")
        with self._runtime.unattended():
            return self._operator.ask(question, answers, context)

    def restart(self, self_test_passes: bool = True) -> None:
        if self_test_passes:
            self.ask(
                "Switch the RBC off, remove any fault that you have put in, and switch it on.",
                context="Answer as soon as it has power. Do not wait for it to start.",
            )
        else:
            self.ask("Switch the RBC off, put in a fault that its self-test must find, and switch it on.")

    def switch_half(self, half: int, on: bool) -> None:
        self.ask(f"Switch half {half} of the RBC {'on' if on else 'off'}.")

    def load_keys(self, package: bytes, credential: str) -> KeyAnswer:
        assert self._keys.management
        try:
            changes = unseal(package, self._keys.management.transport_key)
        except ValueError:
            return self._try(
                "hand the RBC a package with a new key in which one bit has been changed", credential
            )
        tasks = (
            f"{each.action} the key of {'engine ' * isinstance(each.holder, int)}{each.holder}"
            + (f", using {self._name_of(each.key, str(each.holder))} in the key file" if each.key else "")
            for each in changes
        )
        return self._try(" and ".join(tasks), credential)

    def list_keys(self, credential: str) -> KeyAnswer:
        return self._try("ask which keys are installed", credential)

    def _try(self, task: str, credential: str) -> KeyAnswer:
        assert self._keys.management
        right = credential == self._keys.management.credential.get_secret_value()
        how = "the right credential" if right else "a wrong credential" if credential else "no credential"
        said = self.ask(f"With the vendor's key tool and {how}, {task}. Did the RBC grant it?", YES_OR_NO)
        return KeyAnswer(said.answer == "yes", f"{said.operator} answered {said.answer} {said.note}".strip())

    def _name_of(self, key: Key, holder: str) -> str:
        keys, spare = self._keys, self._keys.management.spare if self._keys.management else ()
        named = {f"entry {number} of management.spare": each for number, each in enumerate(spare, 1)}
        for table, entries in (("links", keys.links), ("trains", keys.trains)):
            named |= {f"{table}.{name}": each for name, each in entries.items()}
        names = [name for name, each in named.items() if each == key]
        return next((name for name in names if name.endswith(f".{holder}")), names[0])
