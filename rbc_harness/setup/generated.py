"""The set-up that we make for our own reference RBC, in process or served."""

import math
from dataclasses import replace
from pathlib import Path
from random import Random

from rbc_core.declaration import OPTIONS, Declaration, RbcType
from rbc_core.errors import InputError
from rbc_core.line import Line, bundled_line, bundled_line_path, load_line
from rbc_core.links import APP_RBC_RBC, ID_RBC, PAIRINGS, SaiSettings
from rbc_core.links.class_a import SILENT_PERIODS
from rbc_core.runtime.base import Runtime
from rbc_core.wire.circuit.hdlc import MOST_RETRIES, HdlcSettings
from rbc_harness.devices.reference import as_agreed, variant_named
from rbc_harness.setup.bench_file import (
    BENCH_FORMAT,
    CTC,
    MAX_TOLERANCE_S,
    TSRS,
    BenchFile,
    CsmTable,
    DeviceTable,
    LinkTable,
    RadioTable,
    StandbyTable,
    Tolerance,
)
from rbc_harness.setup.key_file import generate_keys
from rbc_harness.setup.options import Cabling
from rbc_harness.setup.own_layers import layers_at
from rbc_harness.setup.radio_table import SerialTable
from rbc_harness.setup.setup import Setup, cbis_of, neighbours_of

REFERENCE_NAME = "rbclab reference RBC"
LOOPBACK = "127.0.0.1"
UNWIRED = (f"{LOOPBACK}:1",)
CAPACITY = {"A": 30, "B": 60}
FIRST_ENGINE = 1001
UNLISTED_ENGINE = 9999
USUAL_CABLING = Cabling()
TELEPHONE_NUMBER = "91000001"
SPARE_MODEMS = 2
PEER_IDENTITIES = {TSRS: 0xF00001, CTC: 0xF00002}

# A faster clock magnifies the host's scheduling delays, so these are held to a least real time.
TOLERATED_JITTER_WALL_S = 0.2
SURVIVED_STALL_WALL_S = 1.0
GROUND_TIMEOUTS = ("cbi_timeout_s", "tsrs_timeout_s", "ctc_timeout_s", "csm_timeout_s")


def reference_setup(
    runtime: Runtime,
    rbc_type: RbcType,
    line_file: Path | None,
    rng: Random,
    speed: float = 1.0,
    served: bool = False,
    defects: tuple[str, ...] = (),
    variant: str | None = None,
    line: Line | None = None,
    cabling: Cabling = USUAL_CABLING,
) -> Setup:
    """`line` is that of `line_file`, if it has already been read."""
    rbc_variant = variant_named(variant)
    line_path = (line_file or bundled_line_path()).absolute()
    line = line or (load_line(line_path) if line_file else bundled_line())
    rbc = next(iter(line.rbcs))
    identities = {cbi: line.cbis[cbi].identity for cbi in cbis_of(line, rbc)} | PEER_IDENTITIES
    jitter_s, stall_s = round(TOLERATED_JITTER_WALL_S * speed, 3), SURVIVED_STALL_WALL_S * speed
    usual_sai = SaiSettings()
    sai = SaiSettings(
        ec_alarm=max(usual_sai.ec_alarm, math.ceil(stall_s / usual_sai.cycle_s)),
        answer_s=max(usual_sai.answer_s, stall_s),
    )
    room = CAPACITY[rbc_type]
    declared = rbc_variant.declaration(
        Declaration(type=rbc_type, max_trains=room, max_connections=room, options=tuple(OPTIONS))
    )
    timeouts = {name: max(getattr(declared, name), stall_s) for name in GROUND_TIMEOUTS}

    def address() -> str:
        return str(runtime.reserve(LOOPBACK))

    def wired(link: LinkTable) -> LinkTable:
        reserve = runtime.reserve if link.caller == "peer" else runtime.reserve_for_peer

        def addresses() -> tuple[str, str]:
            return str(reserve(LOOPBACK)), str(reserve(LOOPBACK))

        standby = tuple(
            StandbyTable(rbc_half=rbc_half, peer_half=peer_half, addresses=addresses())
            for rbc_half, peer_half in PAIRINGS[1:]
        )
        return link.model_copy(
            update={
                "addresses": addresses(),
                "standby": standby,
                "service_class": cabling.ale_class,
                "keep_alive_s": max(link.keep_alive_s, round(stall_s / SILENT_PERIODS, 3)),
            }
        )

    links = [
        LinkTable(id=peer, identity=identity, addresses=UNWIRED, sai=sai)
        for peer, identity in identities.items()
    ]
    for peer in neighbours_of(line, rbc):
        identity = line.rbcs[peer].identity
        neighbour = LinkTable(
            id=peer,
            identity=identity,
            id_type=ID_RBC,
            application_type=APP_RBC_RBC,
            caller="peer" if line.rbcs[rbc].identity < identity else "rbc",  # 7.4.1.3, 7.4.1.4
            addresses=UNWIRED,
            sai=replace(
                sai,
                mode=rbc_variant.neighbour_mode(rbc_type) or "TTS",
                max_age_s=max(sai.max_age_s, stall_s),
                max_offset_error_s=max(sai.max_offset_error_s, stall_s),
            ),
        )
        links.append(neighbour)

    by_modem = cabling.bearer == "serial"
    file = BenchFile(
        format=BENCH_FORMAT,
        line=str(line_path),
        keys="",
        layers=str(cabling.layers.absolute()) if cabling.layers else None,
        speed=speed,
        standby="on_demand",
        device=DeviceTable(
            name=_device_name(variant, defects),
            rbc=rbc,
            adapter="served" if served else "none",
            control_address=address() if served else None,
        ),
        declaration=declared.model_copy(update=timeouts),
        tolerance=Tolerance(time_s=min(max(Tolerance().time_s, jitter_s), MAX_TOLERANCE_S)),
        radio=RadioTable(
            address=None if by_modem else address(),
            serial=_modems(runtime, declared.max_connections + SPARE_MODEMS, stall_s) if by_modem else None,
            engines=tuple(range(FIRST_ENGINE, FIRST_ENGINE + declared.max_connections + 10)),
            unlisted_engine=UNLISTED_ENGINE,
        ),
        links=tuple(wired(as_agreed(link, defects)) for link in links),
        csm=_csm_line(runtime) if rbc_type == "B" else None,
    )
    keys = generate_keys((link.id for link in file.links), rng)
    return Setup(file, keys, line, layers_at(cabling.layers))


def _device_name(variant: str | None, defects: tuple[str, ...]) -> str:
    name = f"{REFERENCE_NAME} in its variant {variant}" if variant else REFERENCE_NAME
    return f"{name} with defects {', '.join(defects)}" if defects else name


def _modems(runtime: Runtime, count: int, stall_s: float) -> SerialTable:
    try:
        ports = tuple(runtime.new_serial_line() for _ in range(count))
    except OSError as error:
        raise InputError(f"--bearer serial: {error.strerror or error}") from None
    usual = SerialTable(ports=ports, number=TELEPHONE_NUMBER, allowance_s=0.0, hdlc=HdlcSettings())
    retries = min(max(usual.hdlc.retries, math.ceil(stall_s / usual.hdlc.answer_s)), MOST_RETRIES)
    return usual.model_copy(
        update={"answer_s": max(usual.answer_s, stall_s), "hdlc": replace(usual.hdlc, retries=retries)}
    )


def _csm_line(runtime: Runtime) -> CsmTable | None:
    try:
        return CsmTable(port=runtime.new_serial_line())
    except OSError:
        return None
