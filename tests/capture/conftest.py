import re
import struct
from typing import NamedTuple

import pytest
from scapy.utils import RawPcapReader

from rbc_harness.results.stored import read_results
from tests.commands import campaign, rbclab

DEFECTS = ("--defect=section-given-twice", "--defect=neutral-section-begins-late")
TCP_AT, DATA_AT = 34, 54


class Packet(NamedTuple):
    """Ethernet, IPv4 and TCP, none with options."""

    at_s: float
    frame: bytes
    comment: str

    @property
    def data(self):
        return self.frame[DATA_AT:] if self.frame[23] == 6 else b""

    @property
    def way(self):
        return self.frame[TCP_AT : TCP_AT + 4]


class Exported:
    def __init__(self, folder, id):
        self.folder, self.bench, self.path = (
            folder,
            folder / "inputs/bench.toml",
            folder.parent / f"{id}.pcapng",
        )
        self.result = next(each for each in read_results(folder / "results.json").scenarios if each.id == id)
        assert rbclab("export", id, "--from", folder, "--out", self.path).exit_code == 0
        with RawPcapReader(str(self.path)) as reader:
            self.packets = [
                Packet((a.tshigh << 32 | a.tslow) / a.tsresol, frame, b"".join(a.comments or []).decode())
                for frame, a in reader
            ]

    def first(self, pattern):
        return next(each for each in self.packets if re.search(pattern, each.comment))


@pytest.fixture(scope="session")
def defective_run(tmp_path_factory):
    ids = ("--id=train-appears-within-authority", "--id=silence-releases-b[stand-by]")
    return campaign(tmp_path_factory.mktemp("defective"), *DEFECTS, *ids, status=1)


@pytest.fixture(scope="session")
def broken(defective_run):
    return Exported(defective_run, "train-appears-within-authority")


@pytest.fixture(scope="session")
def silent_train(defective_run):
    return Exported(defective_run, "silence-releases-b[stand-by]")


@pytest.fixture
def pcap(tmp_path):
    def write(packets, link_type=1):
        records = (
            struct.pack("<4I", *divmod(round(at_s * 1e6), 10**6), len(frame), len(frame)) + frame
            for at_s, frame, *_ in packets
        )
        head = struct.pack("<I2H4I", 0xA1B2C3D4, 2, 4, 0, 0, 65535, link_type)
        (tmp_path / "mirror.pcap").write_bytes(head + b"".join(records))
        return tmp_path / "mirror.pcap"

    return write
