"""Installing, updating and deleting keys, and which connections the RBC then accepts."""

from dataclasses import replace

from rbc_core.links import Key
from rbc_core.maintenance.key_package import KeyAction, KeyAnswer, KeyChange
from rbc_core.wire.safety.identity import KeyAlgorithm
from rbc_core.wire.safety.mac import MAC_ALGORITHMS, provisional_sm4
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.key_desk import KeyDesk
from rbc_harness.bench.witness import Find
from rbc_harness.devices.base import KEYS, LOG, MAINTENANCE, VIEW
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import choice_type, given, then
from rbc_steps.connections import call_accepted, call_refused, calls
from rbc_steps.kinds import action, check
from rbc_steps.log import LogWatch
from rbc_steps.parties import Party
from rbc_stubs.recording import Received

PROVISIONAL_SM4 = "SM4 was used in rbclab's provisional MAC construction"

choice_type("algorithm", {(each.name, each.name): each for each in KeyAlgorithm})
choice_type("key_age", {("old", "原"): False, ("new", "新"): True})
choice_type(
    "key_action",
    {
        ("install", "安装"): KeyAction.INSTALL,
        ("update", "更新"): KeyAction.UPDATE,
        ("delete", "删除"): KeyAction.DELETE,
    },
)
choice_type("pretence", {("a wrong credential", "错误的凭据"): True, ("no credential", "空凭据"): False})


def _change(
    bench: Bench, what: KeyAction, party: Party, algorithm: KeyAlgorithm = KeyAlgorithm.TDES
) -> KeyChange:
    provisional = algorithm is KeyAlgorithm.SM4 and MAC_ALGORITHMS[algorithm] is provisional_sm4
    if provisional and PROVISIONAL_SM4 not in bench.remarks:
        bench.remarks.append(PROVISIONAL_SM4)
    key = None if what is KeyAction.DELETE else bench.kept(KeyDesk).spare(algorithm)
    return KeyChange(what, party.id(bench), key)


def _by_operator(bench: Bench, change: KeyChange) -> None:
    desk = bench.kept(KeyDesk)
    desk.hand_over(change, desk.package(change), desk.credential)


def _false_credential(bench: Bench, nearly_right: bool) -> str:
    credential = bench.kept(KeyDesk).credential
    return credential[:-1] + ("1" if credential.endswith("0") else "0") if nearly_right else ""


def _latest_answer(bench: Bench) -> KeyAnswer:
    if answers := bench.kept(KeyDesk).answers:
        return answers[-1]
    raise Inconclusive("no earlier step has asked anything of the RBC's key store")


@action(
    "the operator installs a new {algorithm:algorithm} key for {party:party}",
    "操作员为{party}安装新的{algorithm}密钥",
    KEYS,
)
def installs(bench: Bench, algorithm: KeyAlgorithm, party: Party) -> None:
    """From a sealed package. It is the key file's spare key, and so the same for every holder."""
    _by_operator(bench, _change(bench, KeyAction.INSTALL, party, algorithm))


@action(
    "the operator replaces the key of {party:party} with a new {algorithm:algorithm} key",
    "操作员将{party}的密钥更新为新的{algorithm}密钥",
    KEYS,
)
def updates(bench: Bench, party: Party, algorithm: KeyAlgorithm) -> None:
    """In the RBC only. The clean-up undoes every change of keys."""
    _by_operator(bench, _change(bench, KeyAction.UPDATE, party, algorithm))


@action("the operator deletes the key of {party:party}", "操作员删除{party}的密钥", KEYS)
def deletes(bench: Bench, party: Party) -> None:
    """In the RBC only."""
    _by_operator(bench, _change(bench, KeyAction.DELETE, party))


@action(
    "someone with {nearly_right:pretence} tries to {what:key_action} the key of {party:party}",
    "有人以{nearly_right}尝试{what}{party}的密钥",
    KEYS,
)
def tries_to_change(bench: Bench, nearly_right: bool, what: KeyAction, party: Party) -> None:
    """The package itself is sound. A wrong credential differs from the right one in its last character."""
    desk, change = bench.kept(KeyDesk), _change(bench, what, party)
    desk.hand_over(change, desk.package(change), _false_credential(bench, nearly_right))


@action(
    "the operator hands over a damaged package with a new key for {party:party}",
    "操作员提交含{party}新密钥的受损密钥包",
    KEYS,
)
def hands_over_damaged(bench: Bench, party: Party) -> None:
    """Its last bit is inverted."""
    desk, change = bench.kept(KeyDesk), _change(bench, KeyAction.UPDATE, party)
    package = desk.package(change)
    desk.hand_over(change, package[:-1] + bytes([package[-1] ^ 1]), desk.credential)


@action("the operator asks which keys are installed", "操作员查询已安装的密钥", KEYS)
def lists(bench: Bench) -> None:
    """With the credential from the key file."""
    desk = bench.kept(KeyDesk)
    desk.answers.append(bench.rig.device.list_keys(desk.credential))


@action(
    "someone with {nearly_right:pretence} asks which keys are installed",
    "有人以{nearly_right}查询已安装的密钥",
    KEYS,
)
def tries_to_list(bench: Bench, nearly_right: bool) -> None:
    """A wrong credential differs from the right one in its last character."""
    bench.kept(KeyDesk).answers.append(bench.rig.device.list_keys(_false_credential(bench, nearly_right)))


@check("the key store grants it", "密钥操作被接受", KEYS)
def granted(bench: Bench) -> None:
    """The latest request."""
    if not (answer := _latest_answer(bench)).granted:
        raise bench.witness.failure(
            "the key store to grant the request", bench.maintenance.quote(answer.shown)
        )


@then("the key store refuses it", "密钥操作被拒绝", KEYS)
def refused(bench: Bench) -> None:
    """The latest request. It lists no key either."""
    answer = _latest_answer(bench)
    if answer.granted or answer.keys:
        raise bench.witness.failure("the key store to refuse the request", "it was granted")


@then("no key is shown anywhere", "任何地方均未显示密钥", (KEYS, LOG, MAINTENANCE, VIEW))
def no_key_shown(bench: Bench) -> None:
    """Not in an answer to the operator, the log since the watch began, an alarm or the display."""
    bench.witness.await_answers()
    device = bench.rig.device
    texts = {
        "an answer to the operator": [answer.shown for answer in bench.kept(KeyDesk).answers],
        "the log": [f"{entry.source} {entry.code} {entry.text}" for entry in bench.kept(LogWatch).entries()],
        "an alarm": [alarm.text for alarm in device.alarms()],
        "the display": [str(device.view())],
    }
    for place, lines in texts.items():
        if bench.rig.setup.keys.shown_in("\n".join(lines)):
            raise bench.witness.failure("no key to be visible", f"one in {place}")


@given("the train and the second train have the same key", "列车与第二列车使用同一密钥")
def share_a_key(bench: Bench) -> None:
    """In the key file."""
    if len({actor.unit.radio.settings.key for actor in bench.scene.actors.values()}) > 1:
        raise NotApplicable("the key file gives these trains a key each")


def _key(bench: Bench, party: Party, new: bool) -> Key:
    desk, holder = bench.kept(KeyDesk), party.id(bench)
    if key := desk.offered.get(holder) if new else desk.original(holder):
        return key
    raise Inconclusive(f"{party.name} has no {'new' if new else 'old'} key")


@action("{party:party} connects anew with its {new:key_age} key", "{party}使用{new}密钥重新建立连接", KEYS)
def connects_anew(bench: Bench, party: Party, new: bool) -> None:
    """Any connection that it has is released first."""
    key, rig = _key(bench, party, new), bench.rig
    if peer := party.peer(bench):
        peer.disconnect()
        peer.use_key(key)
        rig.runtime.run_for(rig.patience_s)
        peer.reconnect()
        return
    unit = bench.actor(party.name).unit
    if unit.radio.in_call:
        unit.radio.hang_up()
        rig.runtime.run_for(rig.patience_s)
    unit.radio.settings = replace(unit.radio.settings, key=key)
    calls(bench, party.name)


def _link_up(bench: Bench, party: Party) -> Find[None]:
    peer, rig = party.peer(bench), bench.rig
    assert peer
    return lambda: Received(rig.runtime.now(), rig.recorder.last_frame, None) if peer.link.up else None


@check("{party:party} gets a safe connection", "{party}建立起安全连接")
def gets_connection(bench: Bench, party: Party) -> None:
    """A train at once; a ground peer within the declared start-up time, as the RBC may be the caller."""
    if peer := party.peer(bench):
        bench.witness.expect(
            f"a safe connection with {party.name}",
            _link_up(bench, party),
            lambda: f"none ({peer.link.last_release})",
            bench.declaration.startup_s,
        )
    else:
        call_accepted(bench, party.name)


@then("{party:party} gets no safe connection", "{party}未能建立安全连接")
def gets_no_connection(bench: Bench, party: Party) -> None:
    """A ground peer is watched for the declared start-up time."""
    if party.peer(bench):
        bench.witness.forbid(
            f"no safe connection with {party.name}",
            _link_up(bench, party),
            lambda _: "it came up",
            bench.declaration.startup_s,
        )
    else:
        call_refused(bench, party.name)
