"""What names one handover on the link between two RBCs."""

from typing import NamedTuple

from rbc_core.wire.radio import Message, join_lrbg, split_lrbg


class Transaction(NamedTuple):
    engine: int
    border_group: int
    """As in NID_LRBG."""

    @classmethod
    def of(cls, message: Message) -> "Transaction":
        return cls(message["NID_ENGINE"], join_lrbg(message["NID_C_BORDER"], message["NID_BG"]))

    @property
    def fields(self) -> dict[str, int]:
        region, group = split_lrbg(self.border_group)
        return {"NID_ENGINE": self.engine, "NID_C_BORDER": region, "NID_BG": group}
