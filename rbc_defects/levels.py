"""Faults in level transitions (6.5), and in what must reach a train during one."""

from collections.abc import Sequence

from rbc_core.line import Path, Segment, Step
from rbc_core.wire.radio import Level, Message, Packet, ToTrain, TrackPacket
from rbc_defects.defect import defect
from rbc_reference import messages
from rbc_reference.authorities import Authorities
from rbc_reference.conditions import CTCS_2, CTCS_3, Conditions
from rbc_reference.description import Description
from rbc_reference.emergency import Emergency
from rbc_reference.levels import Levels
from rbc_reference.location import Leg, Location
from rbc_reference.outbox import Outbox
from rbc_reference.restriction_notices import RestrictionNotices
from rbc_reference.supervision import Supervision
from rbc_reference.train import Dispatch, StopCause, Train

CTCS2_MISTAKEN_KMH = 160


def _begins(level: int, legs: Sequence[Leg], leg: Leg) -> bool:
    index = legs.index(leg)
    return index > 0 and legs[index - 1].segment.level != leg.segment.level == level


def _leaves_ctcs3(train: Train) -> bool:
    return any(_begins(CTCS_2, train.legs, leg) for leg in train.legs)


@defect("entry-order-in-normal-direction-only", "6.5.1a 6.5.2a")
class EntryOrderInNormalDirectionOnly(Levels):
    """The announcement group is not recognised for a train that runs against the normal direction."""

    def is_announced(self, train: Train) -> bool:
        if not super().is_announced(train) or train.location is None:
            return False
        location = train.location
        stretches = (each.stretch for each in self.line.segments_at(location.front, location.direction))
        return any(
            name and self.line.stretches[name].normal_direction is location.direction for name in stretches
        )


@defect("entry-order-one-section-late", "6.5.1a 6.5.2a")
class EntryOrderOneSectionLate(Levels):
    """The order for CTCS-3 names the end of the first CTCS-3 section, not its start."""

    def orders(self, train: Train, location: Location, origin_m: int) -> list[Packet]:
        orders = super().orders(train, location, origin_m)
        for leg in train.legs:
            if train.level == Level.CTCS2 and _begins(CTCS_3, train.legs, leg):
                return [messages.level_transition(Level.CTCS3, location.q_dir, leg.end_m - origin_m)]
        return orders


@defect("entry-order-without-authority", "6.5.1a 6.5.2a")
class EntryOrderWithoutAuthority(Authorities):
    """A train at the announcement group is ordered into CTCS-3 even if it can have no authority there."""

    def review(self, train: Train, may_extend: bool = True) -> None:
        super().review(train, may_extend)
        location = train.location
        if location and not train.legs and train.level == Level.CTCS2 and self.rbc.levels.is_announced(train):
            boundary = next(iter(self.line.level_boundaries.values()))
            at_m = abs(boundary.position.at_m - location.group.position.at_m)
            if "entry" not in train.unacknowledged:
                order = messages.general(messages.level_transition(Level.CTCS3, location.q_dir, at_m))
                self.rbc.outbox.post(train, "entry", order, needs_ack=True)


@defect("entry-needs-two-sections", "6.5.1a 6.5.2a")
class EntryNeedsTwoSections(Levels):
    """A train is let into CTCS-3 only if two sections beyond the boundary are free."""

    def may_start_with(self, train: Train, legs: Sequence[Leg]) -> bool:
        return train.level != Level.CTCS2 or sum(leg.segment.level == CTCS_3 for leg in legs) > 1


@defect("no-authority-in-ctcs2", "6.4.5a")
class NoAuthorityInCtcs2(Levels):
    """The check of the mode knows only those of CTCS-3, so a train in CTCS-2 gets no authority."""

    def is_entering(self, train: Train) -> bool:
        return False


@defect("level-unchecked", "6.4.5a")
class LevelUnchecked(Authorities):
    """A train in any level but CTCS-2 is taken to be in CTCS-3."""

    def mode_allows(self, train: Train) -> bool:
        return train.level == Level.CTCS4 or super().mode_allows(train)

    def withdraw(self, train: Train) -> None:
        if train.level != Level.CTCS4:
            super().withdraw(train)


@defect("first-ctcs3-section-unchecked", "6.5.2b", only="B")
class FirstCtcs3SectionUnchecked(Conditions):
    """The first CTCS-3 section is taken for a part of the approach, whose occupation is not looked at."""

    def block_is_free(self, block: Segment) -> bool:
        first = block.level == CTCS_3 and any(each.level == CTCS_2 for each in self.line.predecessors(block))
        return first or super().block_is_free(block)


@defect("entry-occupation-taken-for-train", "6.5.1b 6.5.2c")
class EntryOccupationTakenForTrain(Supervision):
    """Once a train is in the last CTCS-2 section, any occupation beyond the boundary is put down to it."""

    def may_have_crossed(self, train: Train, location: Location, leg: Leg) -> bool:
        adjacent = train.legs_reached[-1].end_m == leg.start_m
        return (adjacent and train.level == Level.CTCS2) or super().may_have_crossed(train, location, leg)


@defect("no-order-to-stay", "6.5.2c", only="B")
class NoOrderToStay(Levels):
    """The authority is shortened to the boundary, but the order for CTCS-3 is left standing."""

    def must_stay(self, train: Train) -> bool:
        return False


@defect("own-entry-taken-for-fault", "6.5.2c", only="B")
class OwnEntryTakenForFault(Levels):
    """The order to stay in CTCS-2 also goes to a train that has itself just occupied the first section."""

    def has_news_for(self, train: Train) -> bool:
        return self._has_just_entered(train) or super().has_news_for(train)

    def orders(self, train: Train, location: Location, origin_m: int) -> list[Packet]:
        stay = self.order_to_stay(train, location, origin_m) if self._has_just_entered(train) else []
        return stay or super().orders(train, location, origin_m)

    def _has_just_entered(self, train: Train) -> bool:
        return train.level == Level.CTCS3 and train.entry is not None and train.entry.ordered


@defect("further-section-unwatched-in-ctcs2", "6.5.2d", only="B")
class FurtherSectionUnwatchedInCtcs2(Supervision):
    """Until the train is in CTCS-3, only the first section beyond the boundary is watched."""

    def is_still_clear(self, train: Train, leg: Leg) -> bool:
        unwatched = train.level == Level.CTCS2 and not _begins(CTCS_3, train.legs, leg)
        return unwatched or super().is_still_clear(train, leg)


@defect("any-occupation-cancels-entry", "6.5.2d", only="B")
class AnyOccupationCancelsEntry(Authorities):
    """An occupation anywhere beyond the boundary cuts the authority right back to it."""

    def fitted(self, train: Train, location: Location, legs: list[Leg]) -> list[Leg]:
        onward = self.line.successors(legs[-1].segment) if legs and train.level == Level.CTCS2 else ()
        if train.legs and any(not each.is_route and self.rbc.supervision.is_taken(each) for each in onward):
            legs = [leg for leg in legs if leg.segment.level == CTCS_2]
        return super().fitted(train, location, legs)


@defect("entry-order-in-wrong-message", "6.5.2e", only="B")
class EntryOrderInWrongMessage(Authorities):
    """The order travels apart from the authority, under the message number of a shunting authorisation."""

    def orders(self, train: Train, location: Location) -> list[Packet]:
        orders = super().orders(train, location)
        if train.level != Level.CTCS2 or not orders:
            return orders
        message = Message(ToTrain.SHUNTING_AUTHORISED, T_TRAIN_ANSWERED=0, packets=orders)
        self.rbc.outbox.post(train, "entry", message, needs_ack=True)
        return []


@defect("level-order-without-ack", "6.4.8")
class LevelOrderWithoutAck(Outbox):
    """A message with an order for CTCS-2 asks for no acknowledgement."""

    def send(self, train: Train, topic: str, dispatch: Dispatch) -> None:
        message = dispatch.compose()
        order = message.packet(TrackPacket.LEVEL_TRANSITION) if message else None
        if order and order.entries("levels")[0]["M_LEVELTR"] == Level.CTCS2:
            dispatch.needs_ack = False
        dispatch.compose, compose = lambda: message, dispatch.compose
        super().send(train, topic, dispatch)
        dispatch.compose = compose


@defect("exit-order-left-to-balises", "6.5.3a")
class ExitOrderLeftToBalises(Levels):
    """An authority runs on into CTCS-2 with no order to change level."""

    def exit_order(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        return []


@defect("exit-occupation-taken-for-train", "6.5.3b")
class ExitOccupationTakenForTrain(Supervision):
    """Once a train is in the last CTCS-3 section, any occupation beyond the boundary is put down to it."""

    def may_have_crossed(self, train: Train, location: Location, leg: Leg) -> bool:
        adjacent = train.legs_reached[-1].end_m == leg.start_m
        return (adjacent and leg.segment.level == CTCS_2) or super().may_have_crossed(train, location, leg)


@defect("ctcs2-sections-unchecked", "6.5.3b")
class Ctcs2SectionsUnchecked(Conditions):
    """Occupation in CTCS-2 is left to the track circuits' own codes."""

    def block_is_free(self, block: Segment) -> bool:
        return block.level == CTCS_2 or super().block_is_free(block)


@defect("exit-authority-too-short", "6.5.3c")
class ExitAuthorityTooShort(Levels):
    """An authority reaches just one section into CTCS-2, so a fast train must brake before the boundary."""

    def may_pass(self, train: Train, section: Segment, following: Segment) -> bool:
        beyond = train.level == Level.CTCS3 and section.level == CTCS_2
        return not beyond and super().may_pass(train, section, following)


@defect("exit-speed-too-low", "6.5.3c")
class ExitSpeedTooLow(Description):
    """CTCS-2 track is described at 160 km/h, whatever the line allows."""

    def speed_steps(self, path: Path, legs: Sequence[Leg]) -> list[Step]:
        segments = self.line.segments_on(path)
        exit_m = min((from_m for from_m, _, each in segments if each.level == CTCS_2), default=path.length_m)
        steps = super().speed_steps(path, legs)
        kept = [step._replace(to_m=min(step.to_m, exit_m)) for step in steps if step.from_m < exit_m]
        return kept + [Step(exit_m, path.length_m, CTCS2_MISTAKEN_KMH)] * (exit_m < path.length_m)


@defect("cem-beyond-level-boundary", "6.10.6", should="6.10.6")
class CemBeyondLevelBoundary(Supervision):
    """The first section beyond a level boundary is treated like any other."""

    def is_beyond_boundary(self, previous: Leg, leg: Leg) -> bool:
        return previous.segment.rbc != leg.segment.rbc


@defect("no-cem-near-level-boundary", "6.10.6")
class NoCemNearLevelBoundary(Supervision):
    """The exception for the first section beyond a level boundary is also applied to those on either side."""

    def is_beyond_boundary(self, previous: Leg, leg: Leg) -> bool:
        around = (*self.line.predecessors(previous.segment), *self.line.successors(leg.segment))
        return any(each.level != leg.segment.level for each in around) or super().is_beyond_boundary(
            previous, leg
        )


@defect("ctc-stop-sends-back-to-ctcs2", "6.10.22", only="B")
class CtcStopSendsBackToCtcs2(Emergency):
    """CTC's stop voids the authority for the entry, and so the train is told to stay in CTCS-2."""

    def stop_unconditionally(self, train: Train, cause: StopCause) -> None:
        super().stop_unconditionally(train, cause)
        if train.location and (orders := self.rbc.levels.order_to_stay(train, train.location, 0)):
            self.rbc.outbox.post(train, "stay", messages.general(*orders), needs_ack=True)


@defect("no-stop-in-ctcs2", "6.10.11 6.10.12")
class NoStopInCtcs2(Emergency):
    """CTC's stop is confirmed but not sent to a train that is still in CTCS-2."""

    def stop_unconditionally(self, train: Train, cause: StopCause) -> None:
        if train.level != Level.CTCS2:
            super().stop_unconditionally(train, cause)


@defect("no-new-tsr-in-transition", "6.7.3")
class NoNewTsrInTransition(RestrictionNotices):
    """A train that holds a level transition order is told of no new restriction."""

    def update(self, train: Train) -> None:
        if train.level != Level.CTCS2 and not _leaves_ctcs3(train):
            super().update(train)


@defect("no-revocation-in-transition", "6.7.4")
class NoRevocationInTransition(RestrictionNotices):
    """A train that holds a level transition order keeps a restriction that has been cancelled."""

    def send_revocations(self, train: Train) -> None:
        if train.level != Level.CTCS2 and not _leaves_ctcs3(train):
            super().send_revocations(train)


@defect("no-tsr-in-entry-authority", "6.7.2")
class NoTsrInEntryAuthority(RestrictionNotices):
    """An authority that begins in CTCS-2 carries no restrictions."""

    def packets(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        return [] if legs and legs[0].segment.level == CTCS_2 else super().packets(location, legs, origin_m)


@defect("entry-authority-unwatched", "6.5.1b", only="A")
class EntryAuthorityUnwatched(Supervision):
    """The sections of an MA are watched only once the train is in CTCS-3."""

    def is_still_clear(self, train: Train, leg: Leg) -> bool:
        return train.level == Level.CTCS2 or super().is_still_clear(train, leg)


@defect("entry-ordered-only-once", "6.5.2a", only="B")
class EntryOrderedOnlyOnce(Levels):
    """A train that was told to stay in CTCS-2 is not ordered in again when the section clears."""

    def may_pass(self, train: Train, section: Segment, following: Segment) -> bool:
        told_to_stay = train.entry is not None and not train.entry.ordered
        return not told_to_stay and super().may_pass(train, section, following)


@defect("entry-follows-known-train", "6.5.2b", only="B")
class EntryFollowsKnownTrain(Authorities):
    """An occupation of the first CTCS-3 section bars no entry if a registered train explains it."""

    def next_section(self, train: Train, section: Segment) -> Segment | None:
        for each in self.line.successors(section):
            if section.level < each.level and self.rbc.allocation.has_other_train(train, each):
                return each
        return super().next_section(train, section)
