"""A minimal interface analyser for the reference's mirror port, which can be made to stall or fail."""

from collections import deque

from rbc_core.maintenance.analyser import AnalyserState, Captured

MAX_FRAMES = 20_000


class Analyser:
    def __init__(self) -> None:
        self.state = AnalyserState.DETACHED
        self.capture: deque[Captured] = deque(maxlen=MAX_FRAMES)

    def take(self, frame: Captured) -> bool:
        if self.state is AnalyserState.FAILED:
            raise BrokenPipeError
        if self.state is AnalyserState.WORKING:
            self.capture.append(frame)
        return self.state is AnalyserState.WORKING
