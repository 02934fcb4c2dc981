"""The handing-over neighbour gets something wrong: a header, or the train's data."""

from dataclasses import replace

from rbc_core.wire.ground.ctc import TrainReport
from rbc_core.wire.radio import BetweenRbcs, Packet, encode_running_number
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import choice_type, given, then
from rbc_steps.accepting import departure_of
from rbc_steps.kinds import action
from rbc_steps.neighbour import neighbour_of

UNUSED_NUMBER = 16_000
"""Of an RBC or a balise group."""

choice_type(
    "bad_data",
    {
        ("an undefined maximum speed", "最高速度取值未定义"): {"V_MAXTRAIN": 125},
        ("an undefined axle load", "轴重取值未定义"): {"M_AXLELOAD": 100},
        ("a length of zero", "长度为零"): {"L_TRAIN": 0},
    },
)
choice_type(
    "falsehood",
    {
        (words, zh): words
        for words, zh in (
            ("an unknown sender", "未知的发送方"),
            ("another neighbour as the sender", "另一相邻RBC作为发送方"),
            ("an unknown border", "未知的移交点"),
            ("a balise group that marks no border", "非移交点的应答器组"),
            ("the border of another neighbour", "另一相邻RBC的移交点"),
        )
    },
)


def _false_header(bench: Bench, falsehood: str) -> dict[str, int]:
    line, ours, device = bench.line, neighbour_of(bench).area.id, bench.rig.setup.rbc
    if falsehood == "an unknown sender":
        return {"NID_RBC": UNUSED_NUMBER}
    if falsehood == "an unknown border":
        return {"NID_BG": UNUSED_NUMBER}
    if falsehood == "a balise group that marks no border":
        marks = {border.group for border in line.borders.values()}
        on_site = [each for _, each in line.groups_on(bench.scene.site.path) if each.id not in marks]
        return {"NID_C_BORDER": on_site[-1].nid_c, "NID_BG": on_site[-1].nid_bg}
    for border in line.borders.values():
        sides = {border.up_side, border.down_side}
        if device in sides and ours not in sides:
            other, group = line.rbcs[min(sides - {device})], line.balise_groups[border.group]
            if falsehood == "the border of another neighbour":
                return {"NID_C_BORDER": group.nid_c, "NID_BG": group.nid_bg}
            return {"NID_C": other.nid_c, "NID_RBC": other.nid_rbc}
    raise NotApplicable(f"{line.name} gives the RBC only one neighbour")


@given("the neighbour names {falsehood:falsehood} in its messages", "相邻RBC在消息中填写{falsehood}")
def names_falsely(bench: Bench, falsehood: str) -> None:
    """In those that hand the first train over. They are authentic, and the rest of them is right."""
    departure_of(bench).falsified = _false_header(bench, falsehood)
    neighbour_of(bench).may_lose_link = True


@action(
    "the neighbour sends a cancellation that names {falsehood:falsehood}",
    "相邻RBC发送填有{falsehood}的取消消息",
)
def cancels_falsely(bench: Bench, falsehood: str) -> None:
    """It carries on with the handover of the first train."""
    header = _false_header(bench, falsehood)
    neighbour_of(bench).tell(BetweenRbcs.CANCELLATION, departure_of(bench).transaction, ack=True, **header)


@given("the neighbour gives the train {changes:bad_data}", "相邻RBC给出的列车{changes}")
def passes_on_invalid_data(bench: Bench, changes: dict[str, int]) -> None:
    """In the train data of its pre-announcement."""
    departure_of(bench).data = bench.actor().unit.data.packet().replace(**changes)
    neighbour_of(bench).may_lose_link = True


@action("the neighbour passes on new train data with {changes:bad_data}", "相邻RBC转发的新列车数据{changes}")
def passes_on_invalid_change(bench: Bench, changes: dict[str, int]) -> None:
    """Once, in the course of the handover."""
    neighbour, data = neighbour_of(bench), bench.actor().unit.data.packet().replace(**changes)
    neighbour.may_lose_link = True
    neighbour.tell(BetweenRbcs.TRAIN_DATA, departure_of(bench).transaction, data, ack=True)


def _other_data(bench: Bench) -> Packet:
    data = bench.actor().unit.data
    other = replace(data, length_m=2 * data.length_m, running_number=str(int(data.running_number) + 1))
    return other.packet()


@action(
    "the neighbour gives the train another length and running number", "相邻RBC给出不同的列车长度和车次号"
)
def passes_on_other_data(bench: Bench) -> None:
    """In its pre-announcement or, once that has gone, in a train data message."""
    departure = departure_of(bench)
    departure.data = _other_data(bench)
    if departure.active:
        neighbour_of(bench).tell(BetweenRbcs.TRAIN_DATA, departure.transaction, departure.data, ack=True)


@then("CTC is told the train's own length and running number", "CTC收到列车自己报告的长度和车次号")
def told_own_data(bench: Bench) -> None:
    """In the latest train report, once the train has had time to report again."""
    unit, witness = bench.actor().unit, bench.witness
    unit.report_position()
    witness.stimulus_given()
    witness.await_answers()
    reports = [
        each
        for each in bench.rig.ctc.inbox
        if isinstance(each.message, TrainReport) and each.message.engine == unit.engine
    ]
    if not reports or not isinstance(report := reports[-1].message, TrainReport):
        raise Inconclusive("CTC has had no report on the train, so the data in use cannot be seen")
    own = unit.data.length_m, encode_running_number(unit.data.running_number)
    if (report.length_m, report.running_number) != own:
        raise witness.failure(
            f"a report with length {own[0]} m and NID_OPERATIONAL {own[1]:#x}, as the train gave them",
            f"length {report.length_m} m and NID_OPERATIONAL {report.running_number:#x}",
            reports[-1],
        )
