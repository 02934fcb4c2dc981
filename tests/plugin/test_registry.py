import weakref

from rbc_harness.vocabulary.registry import MOST_TEXTS_REMEMBERED, Definition, Registry


def test_ever_new_step_texts_are_matched_without_all_being_kept():
    registry = Registry()
    registry.add(Definition("when", "{count:int} things happen", None, (), lambda count: None))
    first = weakref.ref(registry.matches("0 things happen")[0])
    for count in range(1, MOST_TEXTS_REMEMBERED + 1):
        assert registry.matches(f"{count} things happen")[0].arguments() == {"count": count}
    assert first() is None
    assert registry.matches("0 things happen")[0].arguments() == {"count": 0}
