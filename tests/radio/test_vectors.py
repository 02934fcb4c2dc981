"""Third-party vectors, through the codec and through the command."""

import json

import pytest
from click.testing import CliRunner

from rbc_core.wire.errors import DecodeError
from rbc_core.wire.radio import Direction, decode, decode_packet, encode, encode_packet, flat_fields
from rbc_core.wire.radio.flat import flat_width
from rbc_tools.commands.decode import radio

pytestmark = [
    pytest.mark.parametrize("direction", [Direction.TO_TRAIN, Direction.TO_TRACK]),
    pytest.mark.parametrize("kind", ["message", "packet"]),
]


@pytest.fixture
def vectors(shared, kind, direction):
    files = sorted((shared / "vectors" / "radio").glob("*.jsonl"))
    everything = [json.loads(line) for file in files for line in file.read_text("utf-8").splitlines()]
    chosen = [item for item in everything if (item["kind"], item["direction"]) == (kind, direction)]
    assert chosen
    return chosen


def test_codec(vectors, kind, direction):
    read, write = (decode, encode) if kind == "message" else (decode_packet, encode_packet)
    for vector in vectors:
        data = bytes.fromhex(vector["hex"])
        if not vector["valid"]:
            with pytest.raises(DecodeError):
                read(data, direction)
            continue
        item = read(data, direction)
        fields = flat_fields(item, direction)
        assert [list(field) for field in fields] == vector["fields"], vector["id"]
        padding = len(data) * 8 - sum(map(flat_width, fields))
        expected = (int.from_bytes(data) >> padding << padding).to_bytes(len(data))
        assert write(item, direction) == expected, vector["id"]


def test_command(vectors, kind, direction):
    options = ["--direction", direction.value, "--json", "-", *(["--packet"] if kind == "packet" else [])]
    result = CliRunner().invoke(radio, options, input="\n".join(vector["hex"] for vector in vectors))
    for vector, line in zip(vectors, result.stdout.splitlines(), strict=True):
        if vector["valid"]:
            assert json.loads(line) == {"fields": vector["fields"]}, vector["id"]
        else:
            assert list(json.loads(line)) == ["error"], vector["id"]
    assert result.exit_code == (0 if all(vector["valid"] for vector in vectors) else 1)
