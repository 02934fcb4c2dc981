"""A sweep: each scenario once at every site that fits it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from rbc_core.errors import InputError
from rbc_core.line import Direction
from rbc_harness.gherkin.selection import Selection
from rbc_harness.plugin.collect import ScenarioItem
from rbc_harness.setup.capacity import CAPACITY_LINE
from rbc_harness.sites.finder import SiteFinder
from rbc_harness.sites.site import Site, subject_of

AT = "@"
MAX_SCENARIOS = 100_000


def without_sites(selection: Selection) -> Selection:
    """What chooses the scenarios, before `swept` chooses among their sites."""
    return replace(
        selection,
        ids=tuple(each.partition(AT)[0] for each in selection.ids),
        excluded=tuple(each for each in selection.excluded if AT not in each),
    )


def swept(items: Sequence[ScenarioItem], sites: SiteFinder, selection: Selection) -> list[ScenarioItem]:
    """One that names no site, or has none on this line, runs once. Raises InputError."""
    found: dict[str, list[Site]] = {}
    planned = [(item, list(_keyed(_sites_of(item, sites, found), sites))) for item in items]
    if (count := sum(len(keyed) for _, keyed in planned)) > MAX_SCENARIOS:
        raise InputError(f"--sweep: that is {count:,} runs, and the limit is {MAX_SCENARIOS:,}; choose fewer")
    once: Sequence[tuple[str, Site | None]] = [("", None)]
    copies = [
        item.at_site(f"{item.scenario.id}{AT}{key}", site) if site else item
        for item, keyed in planned
        for key, site in keyed or once
        if _is_chosen(item, key, selection)
    ]
    for pattern in (each for each in selection.ids if AT in each):
        if not any(_matches(each.scenario.id, pattern) for each in copies):
            raise InputError(f"--id {pattern}: the line has no such site; --dry-run lists them")
    return copies


def _matches(id: str, pattern: str) -> bool:
    return fnmatchcase(id, pattern.replace("[", "[[]"))


def _is_chosen(item: ScenarioItem, key: str, selection: Selection) -> bool:
    def named(pattern: str) -> bool:
        id, at, site = pattern.partition(AT)
        scenario = item.scenario
        return (_matches(scenario.id, id) or _matches(scenario.base_id, id)) and (
            not at or _matches(key, site)
        )

    return (not selection.ids or any(map(named, selection.ids))) and not any(map(named, selection.excluded))


def _sites_of(item: ScenarioItem, sites: SiteFinder, found: dict[str, list[Site]]) -> list[Site]:
    """Those of the first step that names a kind of site, in any direction that a step before it sets."""
    direction = None
    for binding in () if CAPACITY_LINE in item.needs else item.bindings:
        for value in binding.arguments().values():
            direction = value if isinstance(value, Direction) else direction
            if getattr(value, "is_site", False):
                if value.name not in found:
                    found[value.name] = list(dict.fromkeys(value.find(sites)))
                return [site for site in found[value.name] if direction in (None, site.direction)]
    return []


def _keyed(found: Sequence[Site], sites: SiteFinder) -> Iterator[tuple[str, Site]]:
    counts: Counter[str] = Counter()
    for site in found:
        subject = subject_of(sites.line, site)
        counts[key := f"{subject.id},{subject.direction}"] += 1
        yield (f"{key},{counts[key]}" if counts[key] > 1 else key), replace(site, subject=subject)
