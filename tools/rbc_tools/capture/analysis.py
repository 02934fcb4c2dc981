"""The monitors' verdicts on a capture, and the causes of its lost links, as a run's results."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version

from rbc_core.errors import InputError
from rbc_harness.catalogue import clause_of
from rbc_harness.monitors import Violation, record_of, watch
from rbc_harness.report.picturing import picture_of
from rbc_harness.report.publishing import publish
from rbc_harness.results.clauses import judge_clauses
from rbc_harness.results.folder import OutputFolder, as_input_error, write_whole
from rbc_harness.results.junit import junit_xml
from rbc_harness.results.manifest import hash_of
from rbc_harness.results.model import FailureDetail, Language, RunResult, ScenarioResult, ViolationDetail
from rbc_harness.setup.generated import REFERENCE_NAME
from rbc_harness.setup.inputs import inputs_of
from rbc_harness.setup.own_layers import layers_notices
from rbc_harness.setup.setup import Setup
from rbc_harness.verdicts import Verdict
from rbc_tools.capture.causes import troubles
from rbc_tools.capture.reading import Capture
from rbc_tools.capture.retelling import Retelling

DOUBT_S = 60.0
"""So near in time to something that the capture lacks, a monitor's finding proves nothing."""
MOST_TROUBLES = 100
NO_PASS = "A capture can show that a clause is broken, but not that it holds, so no clause passes."


class Analysis:
    def __init__(self, capture: Capture, setup: Setup) -> None:
        """Raises InputError if the capture holds none of the device's connections."""
        self._capture, self._setup = capture, setup
        self._start_s = capture.file.first_s
        self._told = Retelling(setup, self._start_s)
        self._told.take(capture.events)
        if not self._told.names:
            cause = (
                f"has {capture.file.packets} packets and {len(capture.sessions)} safe connections, "
                "but none with the addresses or identities of the bench file"
            )
            raise InputError.at(capture.file.path, None, cause)
        self._record = record_of(self._told.trace, setup, capture.file.last_s)

    def write(self, folder: OutputFolder, language: Language, command: list[str]) -> RunResult:
        trace, path = self._told.trace, folder.trace("capture")
        lost = list(self._lost_links())
        found = [*map(self._violation, watch(self._record)), *lost[:MOST_TROUBLES]]
        nothing = ScenarioResult(
            id="capture",
            title="No monitor found anything",
            title_zh="监视器未发现问题",
            clauses=[],
            verdict=Verdict.PASS,
        )
        run = self._run(found or [nothing], language, command, len(lost))
        folder.prepare()
        with as_input_error(folder.path):
            source = self._capture.file.path
            write_whole(
                folder.inputs / "capture.txt", f"{hash_of(source)}  {source.name}\n".encode(errors="replace")
            )
            for name, data in inputs_of(self._setup, None).items():
                write_whole(folder.inputs / name, data)
            trace.write(path)
            digest = trace.digest()
            for each in run.scenarios:
                each.trace, each.trace_digest = path.relative_to(folder.path).as_posix(), digest
                if each.failure:
                    write_whole(
                        folder.picture(each.id),
                        picture_of(trace, self._record, each.failure).model_dump_json().encode(),
                    )
                    each.picture = folder.picture(each.id).relative_to(folder.path).as_posix()
            write_whole(folder.results, run.model_dump_json(indent=1).encode() + b"\n", durable=True)
            write_whole(folder.junit, junit_xml(run, language))
            publish(run, folder)
        return run

    def _run(
        self, found: list[ScenarioResult], language: Language, command: list[str], lost: int
    ) -> RunResult:
        setup, file = self._setup, self._capture.file
        strangers = len(self._capture.sessions) - len(self._told.names)
        heard = {name for name, _ in self._told.names.values()}
        absent = [link.id for link in setup.file.links if link.id not in heard]
        notices = [
            NO_PASS,
            *self._capture.remarks(),
            *layers_notices(setup.layers, setup.declaration.type),
            *[f"The capture has nothing of {', '.join(absent)}, so the monitors are blind there."]
            * bool(absent),
            *[f"{strangers} safe connections are not the device's, and were passed over."] * bool(strangers),
            *[f"Only the first {MOST_TROUBLES} of {lost} silences and lost links are shown."]
            * (lost > MOST_TROUBLES),
        ]
        return RunResult(
            rbclab=version("rbclab"),
            type=setup.declaration.type,
            started=_time(file.first_s),
            finished=_time(file.last_s),
            seed=0,
            language=language,
            command=command,
            simulated_s=round(file.last_s - file.first_s, 3),
            bench={
                "device": setup.file.device.name,
                "reference": REFERENCE_NAME in setup.file.device.name
                or setup.file.device.adapter == "served",
                "capture": file.path.name,
                "line": setup.line.name,
                "application_layers": setup.layers.name,
                "time_tolerance_s": setup.file.tolerance.time_s,
            },
            notices=notices,
            scenarios=found,
            clauses=judge_clauses(setup.declaration.type, found, []),
        )

    def _violation(self, found: Violation) -> ScenarioResult:
        detail = ViolationDetail(**asdict(found))
        verdict = Verdict.DEVIATION if clause_of(found.clause).force == "should" else Verdict.FAIL
        doubts = (
            why for at_s, why in self._told.doubts if abs(found.at_s - (at_s - self._start_s)) <= DOUBT_S
        )
        doubt = next(doubts, None)
        return ScenarioResult(
            id=f"{found.monitor}-{found.clause}",
            title=f"A finding of the monitor {found.monitor}",
            title_zh=f"监视器 {found.monitor} 的发现",
            clauses=[found.clause],
            verdict=Verdict.INCONCLUSIVE if doubt else verdict,
            reason=f"{doubt}, so this proves nothing: {detail.reason}" if doubt else detail.reason,
            failure=detail,
            violations=[] if doubt else [detail],
            remarks=[self._in_file(found.at_s, found.frame)],
        )

    def _lost_links(self) -> Iterator[ScenarioResult]:
        names, capture = self._told.names, self._capture
        own = [each for each in capture.events if each.session in names]
        found = troubles(
            own,
            capture.file.last_s,
            lambda each, caller: names[each][0] if caller == names[each][1] else "the RBC",
        )
        for number, each in enumerate(sorted(found, key=lambda each: each.at_s), 1):
            at_s, peer = each.at_s - self._start_s, names[each.session][0]
            frame = self._told.frame_at.get(each.number)
            yield ScenarioResult(
                id=f"link-{number}",
                title=f"The link with {peer} fell silent or was lost",
                title_zh=f"与 {peer} 的链路静默或中断",
                clauses=[],
                verdict=Verdict.INCONCLUSIVE,
                reason=f"{each.what}. Likely cause: {each.cause}",
                failure=FailureDetail(
                    expected=f"a steady link with {peer}", seen=each.what, at_s=at_s, frame=frame
                ),
                remarks=[f"{_time(each.at_s)}, packet {each.number} of the capture"],
            )

    def _in_file(self, at_s: float, frame: int) -> str:
        packet = next((number for number, last in self._told.frame_at.items() if last >= frame), "?")
        return f"{_time(self._start_s + at_s)}, packet {packet} of the capture"


def _time(epoch_s: float) -> str:
    try:
        return datetime.fromtimestamp(epoch_s, UTC).astimezone().isoformat(timespec="seconds")
    except (OverflowError, ValueError, OSError):
        return "at an unknown time"
