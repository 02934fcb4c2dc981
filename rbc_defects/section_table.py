"""A table of block sections that fills up only as they are given out (8.2.2)."""

from rbc_core.line import Segment
from rbc_defects.defect import defect
from rbc_reference.authorities import Authorities
from rbc_reference.location import Leg
from rbc_reference.train import Train

SECTIONS_REQUIRED = 480


@defect("section-table-one-short", "8.2.2", only="B")
class SectionTableOneShort(Authorities):
    """Once 479 different block sections have been given out, no other is."""

    def install(self) -> None:
        super().install()
        self.table: set[str] = set()

    def next_section(self, train: Train, section: Segment) -> Segment | None:
        following = super().next_section(train, section)
        if following is None or following.is_route:
            return following
        if len(self.table) < SECTIONS_REQUIRED - 1:
            self.table.add(following.id)
        return following if following.id in self.table else None

    def grant(self, train: Train, legs: list[Leg]) -> None:
        self.table.update(leg.segment.id for leg in legs if not leg.segment.is_route)
        super().grant(train, legs)
