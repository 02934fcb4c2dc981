"""Emergency stops, unconditional (UEM) and conditional (CEM), and the way out of a trip (6.10)."""

from functools import partial

from rbc_core.line import Segment
from rbc_core.wire.radio import Message, Mode, ToTrain
from rbc_reference.description import LONGEST_M
from rbc_reference.function import Function
from rbc_reference.messages import METRES
from rbc_reference.outbox import CEM_TOPIC, UEM_TOPIC
from rbc_reference.train import Dispatch, Report, Stop, StopCause, Train

TYPE_B_REPEAT_S = 7.0
IDENTITIES = 15
MAX_CONDITIONAL_STOPS = 8
IGNORED = 1


class Emergency(Function):
    def repeat_s(self) -> float:
        return TYPE_B_REPEAT_S if self.type_b else self.declared.emergency_repeat_s  # 6.10.16, 6.10.15

    def is_repeating_uem(self, train: Train) -> bool:
        return any(stop.section is None and not stop.answered for stop in train.stops)

    def has_stop_at(self, train: Train, section: Segment) -> bool:
        return any(stop.section == section for stop in train.stops)

    def stop_unconditionally(self, train: Train, cause: StopCause) -> None:
        if all(stop.cause is not cause for stop in train.stops):
            self.order(train, cause, None)

    def stop_conditionally(self, train: Train, section: Segment) -> None:
        if sum(stop.section is not None for stop in train.stops) < MAX_CONDITIONAL_STOPS:
            self.order(train, StopCause.SECTION_AHEAD, section)

    def order(self, train: Train, cause: StopCause, section: Segment | None) -> None:
        train.last_nid_em = train.last_nid_em % IDENTITIES + 1
        while any(stop.nid_em == train.last_nid_em for stop in train.stops):
            train.last_nid_em = train.last_nid_em % IDENTITIES + 1
        stop = Stop(train.last_nid_em, cause, section)
        train.stops.append(stop)
        self.rbc.outbox.withdraw(train, f"revocation {stop.nid_em}")
        self.send(train, stop)

    def send(self, train: Train, stop: Stop) -> None:
        """Again and again until it is answered (6.10.4), under the same identity (6.10.17)."""
        if stop in train.stops and not stop.answered:
            self.post(train, stop)
            self.rbc.timers.after(self.repeat_s(), lambda: self.send(train, stop))

    def post(self, train: Train, stop: Stop) -> None:
        self.rbc.outbox.post(train, _topic(stop), partial(self.compose, train, stop))

    def on_disconnected(self, train: Train) -> None:
        """The bearer may have been dead for a while, so what is unanswered opens the next call."""
        for stop in train.stops:
            if not stop.answered:
                self.post(train, stop)

    def compose(self, train: Train, stop: Stop) -> Message | None:
        stop.sent = True
        if stop.section is None:
            return Message(ToTrain.UNCONDITIONAL_EMERGENCY_STOP, NID_EM=stop.nid_em)
        at_m = self.stop_location_m(train, stop.section)
        if train.location is None or at_m is None:
            return None
        return Message(
            ToTrain.CONDITIONAL_EMERGENCY_STOP,
            NID_LRBG=train.location.group.nid_lrbg,
            NID_EM=stop.nid_em,
            Q_SCALE=METRES,
            Q_DIR=train.location.q_dir,
            D_EMERGENCYSTOP=at_m,
        )

    def stop_location_m(self, train: Train, section: Segment) -> int | None:
        """None once it cannot be named from the LRBG."""
        for leg in train.legs:
            if leg.segment.path.end == section.path.start and 0 <= leg.end_m <= LONGEST_M:
                return round(leg.end_m)
        return None

    def settle(self, train: Train, stop: Stop) -> None:
        stop.answered = True
        self.rbc.outbox.withdraw(train, _topic(stop))

    def on_answer(self, train: Train, message: Message) -> None:
        stop = next((stop for stop in train.stops if stop.nid_em == message["NID_EM"]), None)
        if stop is None or stop.answered:
            return
        self.settle(train, stop)
        if stop.section:
            self.on_conditional_answer(train, stop, ignored=message["Q_EMERGENCYSTOP"] == IGNORED)

    def on_conditional_answer(self, train: Train, stop: Stop, ignored: bool) -> None:
        """6.10.6, 6.10.20: is it the train itself that occupies the section?"""
        leg = next((leg for leg in train.legs if leg.segment == stop.section), None)
        if ignored:
            train.stops.remove(stop)
            if leg is None and train.is_adrift and train.legs:
                # The section failed and was taken back, with the train already in it.
                self.rbc.supervision.on_outside_authority(train)
        if leg is None or train.location is None:
            return
        if ignored:
            leg.entered = True
        elif train.location.max_front_m > leg.start_m:
            # A slow train takes the stop while its min safe front is still short of the joint.
            leg.entered = True
            self.revoke(train, stop)
        else:
            train.legs = train.legs[: train.legs.index(leg)]
            self.rbc.restriction_notices.record(train)

    def on_report(self, train: Train, before: Report | None) -> None:
        if train.mode in (Mode.TR, Mode.PT):
            for stop in train.stops:
                if stop.sent:
                    self.settle(train, stop)  # 6.10.5
        if train.mode == Mode.PT and (before is None or before.mode != Mode.PT):
            recognition = Message(ToTrain.TRIP_EXIT_RECOGNISED)
            self.rbc.outbox.post(train, "trip exit", recognition, needs_ack=True)  # 6.10.18, 6.10.19

    def revoke_spent_stops(self, train: Train) -> None:
        for stop in [stop for stop in train.stops if self.is_spent(train, stop)]:
            self.revoke(train, stop)

    def is_spent(self, train: Train, stop: Stop) -> bool:
        if stop.cause in (StopCause.DISPATCHER, StopCause.DISASTER) or train.mode == Mode.TR:
            return False
        if stop.section is None:
            return stop.answered and not train.is_supervised
        if self.stop_location_m(train, stop.section) is None:
            return True
        call_on = self.rbc.conditions.is_call_on(stop.section)
        return stop.answered and not self.rbc.supervision.is_taken(stop.section, call_on)

    def lift(self, train: Train, cause: StopCause) -> None:
        for stop in [stop for stop in train.stops if stop.cause is cause]:
            self.revoke(train, stop)

    def revoke(self, train: Train, stop: Stop) -> None:
        """6.10.2. A conditional stop has cut the train's MA, so that is given again."""

        def acknowledged(dispatch: Dispatch) -> None:
            # If the first revocation went astray, the train has refused the MA that followed it.
            if len(dispatch.stamps) > 1:
                self.rbc.authorities.repeat(train)

        self.settle(train, stop)
        train.stops.remove(stop)
        message = Message(ToTrain.EMERGENCY_STOP_REVOCATION, NID_EM=stop.nid_em)
        self.rbc.outbox.post(train, f"revocation {stop.nid_em}", message, needs_ack=True, on_ack=acknowledged)
        if stop.section:
            self.rbc.authorities.repeat(train)


def _topic(stop: Stop) -> str:
    return f"{CEM_TOPIC if stop.section else UEM_TOPIC} {stop.nid_em}"
