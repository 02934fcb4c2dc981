"""The plugin's entry. It stays idle, and imports little, until pytest meets a feature."""

import argparse
from collections.abc import Generator
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from rbc_core.runtime.virtual import collecting_garbage_seldom
from rbc_harness.plugin.contract import Hooks, Session
from rbc_harness.setup.options import BenchOptions

if TYPE_CHECKING:
    from rbc_harness.plugin.campaign import Campaign

CAMPAIGN = "rbclab-campaign"


def pytest_addhooks(pluginmanager: pytest.PytestPluginManager) -> None:
    pluginmanager.add_hookspecs(Hooks)


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("rbclab", "RBC conformance runs")

    def add(flag: str, help: str, **how: Any) -> None:
        group.addoption(flag, dest="rbc_" + flag[2:].replace("-", "_"), help=help, **how)

    def add_repeatable(flag: str, metavar: str, help: str) -> None:
        add(flag, help, action="append", default=[], metavar=metavar)

    add("--type", "the type of RBC", type=str.upper, choices=("A", "B"))
    add_repeatable("--clause", "NUMBER", "run the scenarios under this clause, item or heading")
    add_repeatable("--id", "ID", "run the scenarios with this id or glob")
    add_repeatable("--exclude", "WHAT", "leave out an id, a glob or a clause")
    add_repeatable("--bench", "FILE", "the bench file of the device; several share the campaign")
    add("--line", "the line file", metavar="FILE")
    add("--sweep", "run each scenario at every site that fits", action="store_true")
    add("--reference-line", "the reference RBC's own copy of the line", metavar="FILE")
    add("--known", "the file of known failures", metavar="FILE")
    add("--out", "where the results go", metavar="DIR", default="reports")
    add("--seed", "fixes every random choice", type=int, default=0, metavar="N")
    add("--lang", "the language of the reports", choices=("en", "zh"), default="en")
    add("--keep-device", "never reset the reference RBC between scenarios", action="store_true")
    add("--shuffle", "run in an order drawn from the seed", action="store_true")
    add_repeatable("--defect", "ID", "switch on a deliberate fault of the reference RBC")
    add("--variant", "run against a variant of the reference RBC", metavar="ID")
    add("--check", "check the features and run nothing", action="store_true")
    add("--dry-run", "list what would run, and for how long", action="store_true")
    add("--resume", "carry on the campaign in --out", action="store_true")
    add_repeatable("--rerun", "WHAT", "carry on, and run again the scenarios with this verdict, id or glob")
    add("--operator", "the person who answers the adapter's prompts", metavar="NAME")
    add("--layers", "application layers for the reference RBC and its peers", metavar="FILE")
    add(
        "--ale-class",
        "ALE's service class towards the reference RBC",
        type=str.upper,
        choices=("A", "D"),
        default="D",
    )
    add("--bearer", "how trains reach the reference RBC", choices=("tcp", "serial"), default="tcp")
    add("--radio-delay", "emulate this delay each way", type=float, metavar="S")
    add("--radio-loss", "emulate the loss of this share of frames", type=float, metavar="SHARE")
    add("--radio-rate", "emulate this limit on the bit rate", type=int, metavar="BITS")
    add_repeatable("--rbclab-features", "PATH", argparse.SUPPRESS)


@pytest.hookimpl(trylast=True)
def pytest_rbclab_session(options: BenchOptions) -> Session:
    from rbc_harness.bench.session import BenchSession

    return BenchSession(options)


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main(config: pytest.Config) -> Generator[None, object, object]:
    if config.option.rbc_bench and not hasattr(config, "workerinput"):
        from rbc_harness.plugin.spreading import arrange

        arrange(config)
    return (yield)


@pytest.hookimpl(optionalhook=True)
def pytest_configure_node(node: Any) -> None:
    if node.config.option.rbc_resume or node.config.option.rbc_rerun:
        from rbc_core.errors import InputError
        from rbc_harness.plugin.resuming import WORKER_KEY, resumption_of

        # The controller shows the refusal once it has collected.
        with suppress(InputError):
            resumption = resumption_of(node.config)
            node.workerinput[WORKER_KEY] = resumption.attempts if resumption else {}


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    config = parent.config
    if config.option.rbc_rbclab_features:
        return _campaign(config).collect_given_paths(parent) if file_path == config.inipath else None
    if file_path.suffix.lower() == ".feature" and not file_path.name.startswith("."):
        return _campaign(config).collect_file(file_path, parent)
    return None


@pytest.hookimpl(wrapper=True)
def pytest_collection(session: pytest.Session) -> Generator[None, object, object]:
    # Nearly all that imports and collection make is kept.
    with collecting_garbage_seldom() if session.config.option.rbc_rbclab_features else nullcontext():
        result = yield
    plugins = session.config.pluginmanager
    if plugins.has_plugin("dsession") and _may_have_features(session.config):
        # xdist's controller collects nothing, but ours must check the features and know what is to run.
        session.perform_collect()
    if plugins.has_plugin(CAMPAIGN):
        _campaign(session.config).start(session)
    return result


def _may_have_features(config: pytest.Config) -> bool:
    from rbc_harness.gherkin.files import find_features
    from rbc_harness.gherkin.model import Problems

    paths = [config.invocation_params.dir / argument.partition("::")[0] for argument in config.args]
    return bool(config.option.rbc_rbclab_features or find_features(paths, Problems()))


def _campaign(config: pytest.Config) -> "Campaign":
    from rbc_harness.plugin.campaign import Campaign

    campaign = config.pluginmanager.get_plugin(CAMPAIGN)
    if not isinstance(campaign, Campaign):
        campaign = Campaign(config)
        config.pluginmanager.register(campaign, CAMPAIGN)
        config.hook.pytest_rbclab_load_steps(config=config)
    return campaign
