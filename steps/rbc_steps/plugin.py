"""What pytest loads: the harness's plugin and, once there is a feature to run, every step module."""

import importlib
import pkgutil
from types import ModuleType

import pytest

import rbc_steps

pytest_plugins = ["rbc_harness.plugin.main"]


def import_step_modules() -> list[ModuleType]:
    names = [module.name for module in pkgutil.walk_packages(rbc_steps.__path__, "rbc_steps.")]
    return [importlib.import_module(name) for name in names if name != __name__]


@pytest.hookimpl(optionalhook=True)
def pytest_rbclab_load_steps(config: pytest.Config) -> None:
    # As plugins, the modules can also define fixtures.
    for module in import_step_modules():
        if not config.pluginmanager.is_registered(module):
            config.pluginmanager.register(module, module.__name__)
