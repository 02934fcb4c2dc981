import pytest
from hypothesis import given
from hypothesis import strategies as st

from rbc_core.line import Direction, Path, Position, Span

PATH = Path([Span("a", 500, 400), Span("b", 150, 0), Span("c", 900, 650)])
offsets = st.floats(0, 500)


def test_offsets_run_from_the_start():
    assert (PATH.length_m, PATH.direction) == (500, Direction.UP)
    assert (PATH.start, PATH.end) == (Position("a", 500), Position("c", 650))
    assert PATH.position_at(130) == Position("b", 120)
    assert PATH.offset_of(Position("c", 800)) == 350
    assert PATH.offset_of(Position("c", 901)) is None
    assert PATH.offset_of(Position("d", 800)) is None


@pytest.mark.parametrize("offset", [-1, 501, float("nan")])
def test_an_offset_off_the_path_is_refused(offset):
    with pytest.raises(ValueError, match="not on a path"):
        PATH.position_at(offset)


@given(offsets)
def test_position_and_offset_are_inverse(offset):
    position = PATH.position_at(offset)
    assert PATH.offset_of(position) == pytest.approx(offset, abs=1e-5)
    assert PATH.reversed().offset_of(position) == pytest.approx(500 - offset, abs=1e-5)


@given(offsets, offsets)
def test_slices_add_up(one, other):
    near, far = sorted((one, other))
    whole = PATH.slice(0, near) + PATH.slice(near, far) + PATH.slice(far, 500)
    assert PATH.slice(near, far).length_m == pytest.approx(far - near, abs=1e-5)
    assert whole.length_m == pytest.approx(500, abs=1e-5)
    assert [span.track for span in whole.spans] == ["a", "b", "c"]


def test_a_slice_is_held_within_the_path():
    assert PATH.slice(-50, 900) == PATH
    assert PATH.slice(50, 120).spans == (Span("a", 450, 400), Span("b", 150, 130))
    assert PATH.slice(600, 700) == Path.at(PATH.end, Direction.UP)


def test_overlaps_are_merged_and_touching_is_none():
    spans = [Span("b", 100, 150), Span("a", 300, 420), Span("c", 700, 690), Span("c", 600, 650)]
    assert PATH.overlaps(spans) == [(80, 150), (450, 460)]


@pytest.mark.parametrize("other", [Span("c", 640, 600), Span("c", 650, 700)])
def test_paths_that_do_not_meet_cannot_be_added(other):
    with pytest.raises(ValueError, match=r"does not begin|opposite"):
        PATH + Path([other])
