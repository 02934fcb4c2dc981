"""The bench file's `[device]`: what it is, and how the things are done that the wire cannot do."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, StrictFloat, field_validator, model_validator

from rbc_core.files.toml import Table, did_you_mean
from rbc_harness.setup.fields import AddressText, Command

PROMPTS = ("restart", "self_test_fault", "halves", "keys", "maintenance", "log", "view")
Wait = Annotated[StrictFloat, Field(gt=0, le=86_400)]
_PAIRS = (("search_log", "analyse_log"), ("load_keys", "list_keys"), ("set_analyser", "analyser_capture"))


class CommandsTable(Table):
    restart: Command | None = None
    restart_with_fault: Command | None = None
    switch_half: Command | None = None
    alarms: Command | None = None
    search_log: Command | None = None
    analyse_log: Command | None = None
    view: Command | None = None
    load_keys: Command | None = None
    list_keys: Command | None = None
    set_analyser: Command | None = None
    analyser_capture: Command | None = None

    @model_validator(mode="after")
    def _pairs_are_whole(self) -> Self:
        for one, other in _PAIRS:
            if (getattr(self, one) is None) != (getattr(self, other) is None):
                raise ValueError(f"{one} and {other} go together")
        return self

    @property
    def given(self) -> dict[str, tuple[str, ...]]:
        return self.model_dump(exclude_none=True)


class DeviceTable(Table):
    name: str = Field(min_length=1)
    rbc: str | None = None
    """Its id in the line file; the line's first RBC if absent."""
    adapter: Literal["none", "served"] = "none"
    control_address: AddressText | None = None
    plugin: str | None = None
    prompts: tuple[str, ...] = ()
    adapter_timeout_s: Wait = 120.0
    prompt_timeout_s: Wait = 900.0
    recovery_s: Annotated[StrictFloat, Field(ge=0, le=86_400)] = 600.0
    """How long a run waits for a device that it has lost."""
    recover_by_restart: StrictBool = True
    commands: CommandsTable | None = None

    @field_validator("prompts")
    @classmethod
    def _known_prompts(cls, prompts: tuple[str, ...]) -> tuple[str, ...]:
        for prompt in prompts:
            if prompt not in PROMPTS:
                hint = did_you_mean(prompt[:40], PROMPTS) or f"; there are {', '.join(PROMPTS)}"
                raise ValueError(f"there is no prompt '{prompt[:40]}'{hint}")
        return prompts

    @model_validator(mode="after")
    def _served_needs_an_address(self) -> Self:
        if (self.adapter == "served") != (self.control_address is not None):
            raise ValueError("control_address goes with adapter = 'served', and only with it")
        return self
