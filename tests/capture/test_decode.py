"""`rbclab decode capture` and `rbclab export`."""

import json
import shutil
import subprocess

import pytest

from tests.commands import rbclab


def decoded(path, *options):
    done = rbclab("decode", "capture", path, "--json", *options)
    return done, [json.loads(line) for line in done.stdout.splitlines()]


def said(path, bench):
    records = decoded(path, "--bench", bench)[1]
    return [(each["from_name"], each["to_name"], each["message"]) for each in records]


@pytest.fixture(params=["ec_single", "tts_dual"])
def vector(request, shared, tmp_path):
    about = json.loads((shared / f"vectors/rssp2/{request.param}.json").read_text())
    keys = tmp_path / "keys.toml"
    keys.write_text(f'format = 1\n[trains]\ndefault = "{"1234" * 12}"\n[links]\nx = "{about["kmac"]}"\n')
    return shared / "vectors/rssp2" / about["pcap"]["file"], about, keys


def test_the_vectors_decode_to_their_payloads_with_good_macs(vector):
    path, about, keys = vector
    done, records = decoded(path, "--keys", keys)
    ends = about["initiator"]["id"], about["responder"]["id"]
    for way, pair in (("i2r", ends), ("r2i", ends[::-1])):
        assert [each["hex"] for each in records if (each["from"], each["to"]) == pair] == about["payloads"][
            way
        ]
    assert {each["mac_ok"] for each in records} == {True}
    assert done.exit_code == 0
    assert about["kmac"][:16] not in done.output
    assert about["ksmac"][:16] not in done.output


def test_a_changed_bit_is_one_wrong_mac(vector, tmp_path):
    path, about, keys = vector
    payload = bytes.fromhex(about["payloads"]["i2r"][7])
    changed = payload[:-1] + bytes([payload[-1] ^ 1])
    (tmp_path / "changed.pcap").write_bytes(path.read_bytes().replace(payload, changed))
    done, records = decoded(tmp_path / "changed.pcap", "--keys", keys)
    assert [each["hex"] for each in records if not each["mac_ok"]] == [changed.hex()]
    assert done.exit_code == 1


def test_with_another_key_no_mac_is_called_good(vector):
    path, about, keys = vector
    keys.write_text(keys.read_text().replace(about["kmac"], about["ksmac"]))
    done, records = decoded(path, "--keys", keys)
    assert (done.exit_code, {each["mac_ok"] for each in records}) == (1, {False})
    assert {each["mac_ok"] for each in decoded(path)[1]} == {None}


def test_a_file_of_one_key_serves_every_link_and_is_never_quoted(vector):
    path, about, keys = vector
    keys.write_text(f"# for the trial\r\n{about['kmac'].upper()}\r\n", encoding="utf-16")
    assert {each["mac_ok"] for each in decoded(path, "--keys", keys)[1]} == {True}
    keys.write_text(about["kmac"][:-1])
    done = decoded(path, "--keys", keys)[0]
    assert (done.exit_code, "not 47" in done.output, about["kmac"][:8] in done.output) == (2, True, False)


@pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not on the PATH")
def test_tshark_reads_the_export_and_finds_no_fault(broken):
    def shown(*options):
        command = ["tshark", "-n", "-r", broken.path, "-T", "fields", "-e", "frame.comment", *options]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()

    comments = shown()
    assert len(comments) == len(broken.packets)
    assert any("train: message 3 (movement authority)" in each for each in comments)
    assert shown("-Y", "tcp.analysis.flags || _ws.malformed") == []


def test_an_export_replaces_no_file(broken):
    done = rbclab("export", broken.result.id, "--from", broken.folder, "--out", broken.path)
    assert (done.exit_code, "is not replaced" in done.output) == (2, True)


def tagged(packets):
    tags = bytes.fromhex("88a8000a81000014")
    return [(at_s, frame[:12] + tags + frame[12:]) for at_s, frame, _ in packets]


def doubled(packets):
    return [(each.at_s + later_s, each.frame) for each in packets for later_s in (0, 1e-5)]


def padded(packets):
    return [(each.at_s, each.frame + b"\0" * 6) for each in packets]


@pytest.mark.parametrize("mirror", [tagged, doubled, padded])
def test_what_a_mirror_port_adds_changes_nothing(broken, pcap, mirror):
    clean = said(broken.path, broken.bench)
    assert ("the RBC", "train 1001") in {each[:2] for each in clean}
    assert said(pcap(mirror(broken.packets)), broken.bench) == clean


def test_a_capture_that_starts_in_mid_session_is_read_from_there(broken, pcap):
    authority = broken.first(r"second train: message 3 ")
    late = said(pcap(broken.packets[broken.packets.index(authority) :]), broken.bench)
    assert late[0][2].startswith("message 3 (movement authority)")
    assert any(each[0].startswith("CBI") and each[2].startswith("RawStates") for each in late)


def test_after_a_gap_it_finds_the_next_packet(broken, pcap):
    lost = broken.first(r"second train: message 3 ")
    path = pcap([each for each in broken.packets if each is not lost])
    assert len(said(path, broken.bench)) == len(said(broken.path, broken.bench)) - 1
    assert f"the capture lacks {len(lost.data)} bytes" in rbclab("decode", "capture", path).output


def test_a_file_that_is_cut_short_is_read_up_to_the_cut(broken, pcap):
    for path in (pcap(broken.packets), shutil.copy(broken.path, pcap([]).with_suffix(".pcapng"))):
        whole = pcap(broken.packets).read_bytes() if path.suffix == ".pcap" else path.read_bytes()
        path.write_bytes(whole[:-9])
        assert f"damaged after packet {len(broken.packets) - 1}" in rbclab("decode", "capture", path).output


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "is no pcap"), (b"time,source\n" * 9, "is no pcap"), (b"\x1f\x8b", "unpack")],
    ids=["empty", "csv", "gzip"],
)
def test_another_kind_of_file_is_refused(tmp_path, content, cause):
    (tmp_path / "x.pcap").write_bytes(content)
    done = rbclab("decode", "capture", tmp_path / "x.pcap")
    assert (done.exit_code, cause in done.output, "x.pcap" in done.output) == (2, True, True)
