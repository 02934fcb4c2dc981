"""Doing without what is optional, reserved or only recommended."""

from rbc_core.declaration import OPTIONS
from rbc_core.line import Path
from rbc_reference.disasters import Disasters
from rbc_reference.interlockings import Interlockings
from rbc_reference.monitoring import Monitoring
from rbc_reference.sessions import Sessions
from rbc_reference.train import Train
from rbc_variants.trait import add_trait, trait

add_trait(
    "no-options",
    "It has none of the optional functions. For Type A those include disaster alarms (7.2.2.1).",
    lacks=tuple(OPTIONS),
    deviations=("7.2.2.1",),
)


class NoDisasterText(Disasters):
    def warn(self, train: Train, path: Path) -> None:
        pass


@trait("no-advisory-texts", also=(NoDisasterText,), only="A", deviations=("6.3.2.4b", "6.10.9"))
class NoTextOutsideArea(Sessions):
    """The driver is told neither of being outside its area nor of a disaster (6.3.2.4b, 6.10.9)."""

    def order_end(self, train: Train, text: str | None = None) -> None:
        super().order_end(train)


@trait("cbi-not-informed", only="A", deviations=("7.2.2.3",))
class CbiNotInformed(Interlockings):
    """It tells the CBIs nothing of trains (7.2.2.3)."""

    def inform(self, train: Train) -> None:
        pass


@trait("csm-not-watched", only="B", deviations=("7.7.3.1",))
class CsmNotWatched(Monitoring):
    """It raises no alarm for a silent CSM (7.7.3.1)."""

    def lose(self) -> None:
        self.up = False
