import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from rbc_core.wire.radio import Direction, encode, encode_packet, encode_text
from rbc_tools.commands.decode import MAX_LINE_CHARACTERS, decode
from tests.radio.examples import LRBG, TSR, text_packet, to_rbc, to_train

DATA = encode(to_train(24), Direction.TO_TRAIN)
HEX = DATA.hex()
DECODED = {
    "fields": [["NID_MESSAGE", 24], ["L_MESSAGE", 10], ["T_TRAIN", 100], ["M_ACK", 1], ["NID_LRBG", LRBG]]
}
PROGRAM = "from rbc_tools.commands.decode import decode; decode()"


def run(*arguments, stdin=None, direction="to_train", charset="utf-8"):
    options = ["radio", "--direction", direction, *arguments]
    return CliRunner(charset).invoke(decode, options, input=stdin, catch_exceptions=False)


def answers(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


@pytest.mark.parametrize(
    "arguments",
    [
        [HEX],
        [f" 0x{HEX.upper()}\n"],
        [DATA.hex(" ")],
        [DATA.hex(":")],
        [DATA.hex("-")],
        DATA.hex(" ").split(),
        [", ".join(f"0x{byte:02x}" for byte in DATA)],
        ["\u3000".join(("１８", HEX[2:]))],
    ],
)
def test_ways_to_write_hex(arguments):
    result = run("--json", *arguments)
    assert (answers(result), result.exit_code) == ([DECODED], 0)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_files_as_people_save_them(encoding, newline):
    result = run("--json", "-", stdin=f"{HEX}{newline}{HEX}{newline}".encode(encoding))
    assert (answers(result), result.exit_code) == ([DECODED, DECODED], 0)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"", "holds no bytes"),
        (b" \t", "holds no bytes"),
        (b"18zz", "'z' at byte 1 is not a hex digit"),
        (b"18 0 2", "odd number of hex digits (1) from byte 1"),
        (b"\xff\x00\x85", "not a hex digit"),
        (b"1802", "radio: L_MESSAGE at bit 8"),
        (b"0" * MAX_LINE_CHARACTERS, "radio: NID_MESSAGE at bit 0"),
        (b"0" * (MAX_LINE_CHARACTERS + 1), "longer than the limit"),
        (b"0" * 1_000_000, "longer than the limit"),
    ],
    ids=lambda value: repr(value[:12]),
)
def test_a_bad_line_gets_one_answer_and_the_rest_carry_on(line, cause):
    result = run("--json", "-", stdin=b"\n".join([HEX.encode(), line, HEX.encode()]))
    before, error, after = answers(result)
    assert (before, after, result.exit_code) == (DECODED, DECODED, 1)
    assert cause in error["error"]


def test_empty_input_gets_no_answer_but_a_note():
    result = run("--json", "-", stdin=b"")
    assert (result.stdout, result.exit_code) == ("", 0)
    assert "empty" in result.stderr


def test_packet_and_handover():
    [packet] = answers(run("--json", "--packet", encode_packet(TSR, Direction.TO_TRAIN).hex()))
    assert packet["fields"][:3] == [["NID_PACKET", 65], ["Q_DIR", 1], ["L_PACKET", 71]]
    data = encode(to_rbc(203), Direction.BETWEEN_RBCS)
    [message] = answers(run("--json", data.hex(), direction="between_rbcs"))
    assert [value for name, value in message["fields"] if name == "NID_C"] == [794, 795]


def test_table():
    data = encode(to_train(24, text_packet(encode_text("限速")), TSR), Direction.TO_TRAIN).hex()
    result = run("-", stdin=f"{data}\nzz\n")
    rows = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert "0 NID_MESSAGE 24 general message message number" in rows
    assert "175 X_TEXT cfdecbd9 '限速' text" in rows
    assert "271 V_TSR 16 80 km/h speed limit of the TSR" in rows
    assert "line 2: error: input: 'z' at byte 0 is not a hex digit" in rows
    assert result.exit_code == 1
    assert "\\u9650" in run(data, charset="latin-1").stdout


def test_answers_each_line_of_a_pipe_before_the_next_arrives():
    command = [sys.executable, "-c", PROGRAM, "radio", "--direction", "to_train", "--json", "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        for _ in range(2):
            print(HEX, file=process.stdin, flush=True)
            assert json.loads(process.stdout.readline()) == DECODED
    assert process.returncode == 0


def test_help_does_not_load_the_codec():
    program = "import sys, rbc_tools.commands.decode; sys.exit('rbc_core.wire.radio' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
