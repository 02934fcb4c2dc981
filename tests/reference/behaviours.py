"""A behaviour is a short exchange that the reference passes, and that each defect it names fails."""

from dataclasses import dataclass

import pytest

from rbc_defects import DEFECTS
from tests.reference.rig import Rig


@dataclass(frozen=True)
class Case:
    type: str
    defects: tuple[str, ...]


def behaviour(*defects, types="AB", **rig_options):
    cases = [Case(each, ()) for each in types]
    cases += [Case(each, (defect,)) for defect in defects for each in DEFECTS[defect].types if each in types]

    def decorate(exchange):
        @pytest.mark.parametrize("case", cases, ids=lambda case: "-".join((case.type, *case.defects)))
        def test(case):
            rig = Rig(case.type, case.defects, **rig_options)
            if case.defects:
                with pytest.raises(AssertionError):
                    exchange(rig)
            else:
                exchange(rig)

        return test

    return decorate
