"""The adapter of our reference RBC. No other part of the harness may import the reference."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from rbc_core.alarms import Alarm
from rbc_core.declaration import RbcType
from rbc_core.errors import InputError
from rbc_core.files.toml import did_you_mean
from rbc_core.links import ID_RBC
from rbc_core.maintenance.log_folder import LogFolder
from rbc_core.runtime.base import Runtime, Stream
from rbc_core.runtime.socket_line import SCHEME, SocketLine
from rbc_core.wire.ground.layers import End
from rbc_defects import DEFECTS, parts_with
from rbc_defects.ground_links import AGREEMENTS
from rbc_harness.devices.base import EVERY_CAPABILITY
from rbc_harness.devices.exchange import EmulatedModem
from rbc_harness.devices.reference_maintenance import ReferenceMaintenance
from rbc_harness.setup.bench_file import CTC, TSRS, LinkTable, parse_address
from rbc_harness.setup.setup import Setup
from rbc_reference import Installation, ReferenceRbc
from rbc_variants import SILENT, VARIANTS, Variant
from rbc_variants.priority import UrgentStops


def check_defects(defects: Sequence[str], rbc_type: RbcType) -> None:
    for defect in defects:
        if defect not in DEFECTS:
            hint = did_you_mean(defect, DEFECTS) or "; 'rbclab defects' lists them"
            raise InputError(f"--defect: there is no defect '{defect}'{hint}")
        if rbc_type not in DEFECTS[defect].types:
            other_type = "".join(DEFECTS[defect].types)
            raise InputError(f"--defect: '{defect}' is a fault of Type {other_type}; add --type {other_type}")


def variant_named(name: str | None) -> Variant:
    """Without a name, the reference itself."""
    known = {**VARIANTS, **SILENT}
    if name is None:
        return Variant("", "The reference RBC.", ())
    if name not in known:
        hint = did_you_mean(name, known) or "; 'rbclab variants' lists them"
        raise InputError(f"--variant: there is no variant '{name}'{hint}")
    return known[name]


def as_agreed(link: LinkTable, defects: Sequence[str]) -> LinkTable:
    """A link's entry in the bench file, made to suit defects with which it could not otherwise come up."""
    peer = "neighbour" if link.id_type == ID_RBC else link.id if link.id in (TSRS, CTC) else "CBI"
    for agreement in (AGREEMENTS[defect] for defect in defects if defect in AGREEMENTS):
        if agreement.peer == peer:
            caller = ("rbc" if link.caller == "peer" else "peer") if agreement.swaps_caller else link.caller
            sai = replace(link.sai, mode=agreement.mode or link.sai.mode)
            link = link.model_copy(update={"caller": caller, "sai": sai})
    return link


def _equipment_end(runtime: Runtime, port: str) -> Stream:
    if port.startswith(SCHEME):
        return SocketLine(runtime, parse_address(port.removeprefix(SCHEME)))
    return runtime.serve_serial(port)


class ReferenceDevice(ReferenceMaintenance):
    capabilities = EVERY_CAPABILITY

    def __init__(
        self,
        runtime: Runtime,
        setup: Setup,
        rng: Random,
        defects: Sequence[str] = (),
        log: LogFolder | None = None,
        variant: str | None = None,
    ) -> None:
        serial = setup.file.radio.serial
        radio_address = runtime.reserve("localhost") if serial else setup.radio_address
        for port in serial.ports if serial else ():
            assert serial
            EmulatedModem(runtime, _equipment_end(runtime, port), serial.dialling, serial.hdlc, radio_address)
        installation = Installation(
            line=setup.line,
            rbc=setup.rbc,
            declaration=setup.declaration,
            cbi_links={cbi: setup.link_settings(cbi, End.RBC) for cbi in setup.cbis},
            tsrs_link=setup.link_settings(TSRS, End.RBC),
            ctc_link=setup.link_settings(CTC, End.RBC),
            radio_address=radio_address,
            train_keys={engine: setup.train_key(engine) for engine in setup.file.radio.engines},
            layers=setup.layers,
            neighbour_links={rbc: setup.link_settings(rbc, End.RBC) for rbc in setup.neighbours},
            csm_line=_equipment_end(runtime, setup.file.csm.port) if setup.file.csm else None,
        )
        own_parts = variant_named(variant).parts(setup.declaration.type)
        parts = parts_with(defects, (*own_parts, UrgentStops) if serial else own_parts)
        self._rbc = ReferenceRbc(runtime, installation, rng, parts)
        self._commission(setup, log)
        self._rbc.power_on()

    def restart(self, self_test_passes: bool = True) -> None:
        self._rbc.power_off()
        self._rbc.power_on(self_test_passes)

    def alarms(self) -> Sequence[Alarm]:
        return tuple(self._rbc.alarms)

    def switch_half(self, half: int, on: bool) -> None:
        self._rbc.halves.switch(half, on)
