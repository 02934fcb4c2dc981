"""One wording of a step, and reading a step's text by it."""

import re
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import islice

from rbc_harness.vocabulary.parameters import TYPES

PLACEHOLDER = re.compile(r"\{(\w+)(?::([\w-]+))?\}")
_LOOKS_AROUND = re.compile(r"\(\?[=!<]|\\[bBAZ1-9]|\$|(?<!\[)\^")


@cache
def _alone(regex: str) -> re.Pattern[str] | None:
    """None if what it matches may depend on the text around it."""
    return None if _LOOKS_AROUND.search(regex) else re.compile(regex)


class Wording:
    def __init__(self, text: str, types: dict[str, str], chinese: bool) -> None:
        self.chinese = chinese
        self._pieces = PLACEHOLDER.split(text.strip())
        self._literals = [re.sub(r"\s+", " ", each) for each in self._pieces[::3]]
        self._names = self._pieces[1::3]
        self._types = types
        self._words = sorted(" ".join(self._literals).split(), key=len, reverse=True)
        self.longest_word = self._words[0] if self._words else ""

    def read(self, text: str) -> dict[str, str] | None:
        """The text of each parameter, if the step fits.

        A whole pattern repeats those of its types, and is slow to compile. So it is used only where trying
        the types one by one might come to another reading.
        """
        if not all(map(text.__contains__, self._words)):
            return None
        if not self.chinese and " ".join(text.split()) == text:
            if not text.startswith(self._literals[0]) or not text.endswith(self._literals[-1]):
                return None
            if all(self._patterns):
                readings = list(islice(self._readings(text, 0, len(self._literals[0])), 2))
                if len(readings) < 2:
                    return dict(zip(self._names, readings[0], strict=True)) if readings else None
        found = self._pattern.fullmatch(text)
        return found and {name: found[name] for name in self._names}

    @cached_property
    def _patterns(self) -> list[re.Pattern[str] | None]:
        return [_alone(TYPES[self._types[name]].en) for name in self._names]

    def _readings(self, text: str, index: int, start: int) -> Iterator[tuple[str, ...]]:
        if index == len(self._names):
            yield from [()] * (start == len(text))
            return
        pattern, literal, end = self._patterns[index], self._literals[index + 1], start - 1
        is_last = index + 1 == len(self._names)
        while (
            pattern and (end := text.find(literal, max(end + 1, (len(text) - len(literal)) * is_last))) >= 0
        ):
            if pattern.fullmatch(text, start, end):
                yield from (
                    (text[start:end], *rest) for rest in self._readings(text, index + 1, end + len(literal))
                )

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        # Chinese is typed with or without spaces around figures and Latin words.
        gap = r"\s*" if self.chinese else r"\s+"
        pieces, regex = self._pieces, ""
        for index in range(0, len(pieces), 3):
            regex += gap.join(re.escape(word) for word in re.split(r"\s+", pieces[index]))
            if index + 1 < len(pieces):
                name = pieces[index + 1]
                type_ = TYPES[self._types[name]]
                regex += f"{gap}(?P<{name}>{type_.zh}){gap}" if self.chinese else f"(?P<{name}>{type_.en})"
        return re.compile(regex.replace(r"\s*\s*", r"\s*"))
