"""A responder's front door: callers wait here until they have sent a CR and proved who they are."""

from collections.abc import Callable

from rbc_core.links.channel import Channel, Hooks, ignore, unreadable
from rbc_core.links.connection import Profile
from rbc_core.runtime.base import Runtime, Stream
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.safety import ale
from rbc_core.wire.safety.identity import Identity
from rbc_core.wire.safety.release import Release

MAX_WAITING_CALLERS = 256


class Reception:
    def __init__(
        self,
        runtime: Runtime,
        profile: Profile,
        local: Identity,
        hooks: Hooks,
        on_request: Callable[[Channel, ale.ConnectRequest], None],
        on_refusal: Callable[[Release], None] = ignore,
    ) -> None:
        self.joins: Callable[[Channel, bytes], bool] = lambda channel, packet: False
        """Whether a running connection takes a link that begins with another packet than a CR."""
        self._runtime = runtime
        self._profile = profile
        self._local = local
        self._hooks = hooks
        self._on_request = on_request
        self._on_refusal = on_refusal
        self._waiting: list[Channel] = []

    def admit(self, stream: Stream, link_index: int = 0) -> None:
        if len(self._waiting) >= MAX_WAITING_CALLERS:
            self._waiting.pop(0).close()
        channel = Channel(stream, link_index, self._hooks)
        channel.on_packet, channel.on_lost = self._receive, self._lose
        channel.confirm_within(self._runtime, self._profile.establish_s, "CR")
        self._waiting.append(channel)

    def dismiss(self, link_index: int | None = None) -> None:
        """Hang up on those who wait on one link, or on all."""
        for channel in self._waiting:
            if link_index in (None, channel.index):
                channel.close()
        self._waiting = [channel for channel in self._waiting if channel.open]

    def _lose(self, channel: Channel, release: Release) -> None:
        if channel in self._waiting:
            self._waiting.remove(channel)
        self._on_refusal(release)

    def _receive(self, channel: Channel, data: bytes) -> None:
        packet = ale.decode_packet(data)
        if packet.kind != ale.CR:
            if not self.joins(channel, data):
                channel.fail(Release("ALE", f"the first packet is of type {packet.kind}, not a CR"))
            elif channel in self._waiting:
                self._waiting.remove(channel)
            return
        try:
            request = ale.decode_request(packet.body)
        except DecodeError as error:
            channel.fail(unreadable(error))
            return
        profile = self._profile
        if profile.checks_application_type and packet.application_type != profile.application_type:
            self._refuse(channel, ale.WRONG_APPLICATION, f"{packet.application_type:#04x}")
        elif not request.called.is_met_by(self._local):
            self._refuse(channel, ale.CALLED_UNKNOWN, f"{request.called} was called, this is {self._local}")
        elif request.service_class != profile.service_class:
            asked = f"service class {request.service_class} was asked for, not {profile.service_class}"
            self._refuse(channel, ale.CALLED_UNAVAILABLE, asked)
        else:
            self._waiting.remove(channel)
            self._on_request(channel, request)

    def _refuse(self, channel: Channel, sub_reason: int, detail: str) -> None:
        code = ale.REFUSAL_REASON, sub_reason
        channel.send(self._profile.packet(channel.index, 0, ale.DI, bytes(code)))
        channel.fail(Release("ALE", f"{ale.REFUSALS[sub_reason]}: {detail}", "us", *code))
