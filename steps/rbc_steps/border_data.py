"""Where the borders lie in the line data, and that one balise group serves both directions."""

from collections.abc import Iterator

from rbc_core.line import Line
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Failure, NotApplicable
from rbc_harness.vocabulary import then, when
from rbc_steps.neighbour import transaction_of
from rbc_steps.oncoming import offer


def border_faults(line: Line, rbc: str) -> Iterator[str]:
    for border in line.borders.values():
        if rbc not in (border.up_side, border.down_side):
            continue
        at = border.position
        if not any(
            each.span.track == at.track and at.at_m in (each.span.low_m, each.span.high_m)
            for each in line.blocks.values()
        ):
            yield f"no block section begins or ends at border {border.id}"
        on_track = (each for each in line.balise_groups.values() if each.position.track == at.track)
        nearest = min(on_track, key=lambda each: abs(each.position.at_m - at.at_m))
        if nearest.id != border.group:
            yield f"balise group {nearest.id} is nearer to border {border.id} than its own, {border.group}"


@then(
    "in the line data, each border of the RBC lies at the end of a block section and has its balise group",
    "线路数据中RBC的每个移交边界均位于闭塞分区边界且配置有应答器组",
)
def borders_are_sound(bench: Bench) -> None:
    """No other group may be nearer to the border than the one that executes the handover."""
    line, rbc = bench.line, bench.sites.rbc
    if not any(rbc in (each.up_side, each.down_side) for each in line.borders.values()):
        raise NotApplicable(f"{line.name} gives this RBC no border")
    if faults := list(border_faults(line, rbc)):
        raise Failure(
            "each border at the end of a block section, with its group", "; ".join(faults), bench.now
        )


@when(
    "the neighbour offers the train back over the same balise group", "相邻RBC在同一应答器组处反向移交该列车"
)
def offered_back(bench: Bench) -> None:
    """With the line direction turned round, it pre-announces the train and asks for route information."""
    rig, back = bench.rig, bench.scene.site.direction.opposite
    rig.world.line_directions.update(
        {each.stretch: back for each in bench.scene.site.segments if each.stretch}
    )
    rig.report_track()
    rig.runtime.run_for(rig.patience_s)
    offer(bench, transaction_of(bench))
