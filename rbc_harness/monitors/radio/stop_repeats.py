"""Silence between the repeats of an unconditional emergency stop (6.10.3)."""

from collections.abc import Iterator
from functools import partial

from rbc_core.line import Path
from rbc_core.wire.ground.cbi import CbiMessage
from rbc_core.wire.ground.ctc import LiftStop, StopTrain
from rbc_core.wire.radio import Message, Mode, ToTrack, ToTrain
from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.radio.dialogues import Dialogue, breach, dialogues, title
from rbc_harness.monitors.track.ground import Ground
from rbc_harness.monitors.track.standing import authorities_of
from rbc_harness.monitors.track.trains import trains_of

TYPE_B_REPEAT_S = 7.0
_SESSION_LIMITS = (ToTrack.SESSION_START, ToTrack.SESSION_END, ToTrack.END_OF_MISSION)


@monitor("uem-alone")
def stop_repeats_alone(record: Record) -> Iterator[Finding]:
    """From the first repeat of an unconditional stop until it is answered, the train is sent nothing else."""
    for dialogue in record.derived(dialogues).values():
        yield from _intrusions(record, dialogue)


def _intrusions(record: Record, dialogue: Dialogue) -> Iterator[Finding]:
    declared = record.declaration
    interval_s = (
        TYPE_B_REPEAT_S if declared.type == "B" else declared.emergency_repeat_s
    ) + record.tolerance_s
    sent: set[int] = set()
    repeated_s: dict[int, float] = {}
    for index, (seen, message) in enumerate(dialogue.said):
        if message.nid == ToTrain.UNCONDITIONAL_EMERGENCY_STOP:
            if message["NID_EM"] in sent:
                repeated_s[message["NID_EM"]] = seen.at_s
            sent.add(message["NID_EM"])
        elif sent:
            sent -= _ended_by(message, sent)
            repeated_s = {stop: at_s for stop, at_s in repeated_s.items() if stop in sent}
            for stop, at_s in () if seen.from_peer else repeated_s.items():
                # A new call may have reached a restarted RBC, which knows nothing of the stop.
                same_call = not any(at_s < call_s <= seen.at_s for call_s in dialogue.calls_s)
                repeating = seen.at_s - at_s <= interval_s and (
                    same_call or _comes_again(dialogue, index, stop)
                )
                if repeating and not _is_being_lifted(record, dialogue, index, stop):
                    expected = (
                        f"nothing else for {dialogue.train} while unconditional stop {stop} is repeated"
                    )
                    found = f"{title(message)}, {seen.at_s - at_s:.1f} s after a repeat"
                    yield breach("6.10.3", expected, found, seen)


def _ended_by(message: Message, stops: set[int]) -> set[int]:
    if message.nid in (ToTrack.EMERGENCY_STOP_ACK, ToTrain.EMERGENCY_STOP_REVOCATION) and (
        message["NID_EM"] in stops
    ):
        return {message["NID_EM"]}
    tripped = any(packet.get("M_MODE") in (Mode.TR, Mode.PT) for packet in message.packets)
    return set(stops) if tripped or message.nid in _SESSION_LIMITS else set()


def _comes_again(dialogue: Dialogue, index: int, stop: int) -> bool:
    for _, message in dialogue.said[index:]:
        if message.nid == ToTrain.UNCONDITIONAL_EMERGENCY_STOP and message["NID_EM"] == stop:
            return True
        if _ended_by(message, {stop}):
            break
    return False


def _is_being_lifted(record: Record, dialogue: Dialogue, index: int, stop: int) -> bool:
    """What was held back may go out just ahead of the revocation, and may end the session before it."""
    at_s = dialogue.said[index][0].at_s
    until_s = at_s + record.reaction_s
    for seen, message in dialogue.said[index:]:
        if seen.at_s > until_s:
            return False
        if message.nid == ToTrain.EMERGENCY_STOP_REVOCATION and message["NID_EM"] == stop:
            return True
        if message.nid == ToTrack.SESSION_END:
            return any(
                at_s - record.reaction_s <= each <= at_s for each in _liftings_s(record, dialogue, at_s)
            )
    return record.end_s < until_s


def _liftings_s(record: Record, dialogue: Dialogue, at_s: float) -> Iterator[float]:
    """When a ground for stopping this train ended: CTC's command, or a disaster in its way."""
    paths = list(_track_of(record, dialogue.train, at_s))
    areas = record.line.disaster_areas.values()
    in_its_way = {area.id for area in areas if any(path.overlaps(area.spans) for path in paths)}
    is_stopped, active = False, dict[str, bool]()
    for seen_s, _, _, _, content in record.observations:
        if isinstance(content, StopTrain | LiftStop) and content.engine == dialogue.engine:
            if is_stopped and isinstance(content, LiftStop):
                yield seen_s
            is_stopped = isinstance(content, StopTrain)
        elif isinstance(content, CbiMessage):
            # Not by `Faults`, whose spells also end when the CBI is lost, which lifts nothing.
            ended = {area for area, now in content.disasters_active.items() if active.get(area) and not now}
            if ended & in_its_way:
                yield seen_s
            active.update(content.disasters_active)


def _track_of(record: Record, name: str, at_s: float) -> Iterator[Path]:
    """Its last authority, and the sections that hold the train and its LRBG."""
    given = [each for each in record.derived(authorities_of)[name] if each.at_s <= at_s]
    yield from (each.path for each in given[-1:])
    train = record.derived(trains_of)[name]
    if (report := train.report_at(at_s)) and (place := report.place):
        rear_m = place.min_front_m - train.length_m(at_s)
        lie = partial(record.derived(Ground).lie, direction=place.direction, at_s=at_s)
        for way, length_m in ((place.direction, place.max_front_m), (place.direction.opposite, -rear_m)):
            path = record.line.walk(place.group.position, way, max(length_m, 0), lie)
            yield from (segment.path for _, _, segment in record.line.segments_on(path))
