import re
from base64 import b64encode
from pathlib import Path
from random import Random

import pytest
from cryptography.hazmat.primitives.ciphers import algorithms
from cryptography.hazmat.primitives.cmac import CMAC

from rbc_core.errors import InputError
from rbc_core.links import Key
from rbc_core.maintenance.key_package import KeyAction, KeyChange, seal, unseal
from rbc_core.wire.safety.identity import KeyAlgorithm
from rbc_core.wire.safety.mac import MAC_ALGORITHMS, mac_for_key
from rbc_harness.bench.key_desk import KeyDesk
from rbc_harness.bench.rest import clean_up, wait_for_rest
from rbc_harness.setup.key_file import generate_keys, read_keys
from tests.bench.lab import reference_bench

TDES = Key(bytes(range(24)))
SM4 = Key.from_text("sm4:0123456789abcdeffedcba9876543210")


def test_the_sm4_mac_is_a_cmac_under_the_enciphered_random_numbers():
    # The example of GB/T 32907, whose plaintext is its key.
    cmac = CMAC(algorithms.SM4(bytes.fromhex("681edf34d206965e86b3e94f536e4246")))
    cmac.update(b"data")
    mac = mac_for_key(SM4, bytes(SM4)[:8], bytes(SM4)[8:])
    assert mac(b"data") == mac(b"data") == cmac.finalize()[:8]


def test_a_lab_can_replace_the_sm4_mac_alone(monkeypatch):
    monkeypatch.setitem(MAC_ALGORITHMS, KeyAlgorithm.SM4, lambda key, ra, rb: lambda data: b"vendor's")
    assert [mac_for_key(key, bytes(8), bytes(8))(b"x") == b"vendor's" for key in (SM4, TDES)] == [True, False]


def test_a_package_hides_its_keys_and_every_change_to_it_is_refused():
    changes = [KeyChange(KeyAction.UPDATE, 1001, SM4), KeyChange(KeyAction.DELETE, "CTC")]
    package = seal(changes, TDES, bytes(12))
    assert unseal(package, TDES) == changes
    assert bytes(SM4) not in package and SM4.hex().encode() not in package
    for at in range(len(package)):
        for damaged in (package[:at], package[:at] + bytes([package[at] ^ 1]) + package[at + 1 :]):
            with pytest.raises(ValueError, match=r"damaged|not a key package"):
                unseal(damaged, TDES)


def test_key_files_of_both_formats_and_the_manuals_example_open(tmp_path):
    path, generated = tmp_path / "keys.toml", generate_keys(["CTC"], Random(1))
    path.write_text(generated.to_toml())
    assert read_keys(path) == generated
    assert generated.management.credential.get_secret_value() not in repr(generated)
    path.write_text(f'format = 1\n[links]\nCTC = "{TDES.hex()}"\n[trains]\ndefault = "{TDES.hex()}"\n')
    assert (read_keys(path).train_key(7), read_keys(path).management) == (TDES, None)
    manual = (Path(__file__).parents[2] / "docs/maintenance.md").read_text(encoding="utf-8")
    path.write_text(re.search("```toml\n(.*?)```", manual, re.S)[1])
    assert read_keys(path).links["TSRS"].algorithm is KeyAlgorithm.SM4


def test_an_sm4_key_without_its_mark_is_explained_and_not_quoted(tmp_path):
    path = tmp_path / "keys.toml"
    path.write_text(f'format = 1\n[links]\nCTC = "{SM4.hex()}"\n[trains]\n')
    with pytest.raises(InputError, match=r"links\.CTC: .*write 'sm4:' before") as error:
        read_keys(path)
    assert SM4.hex()[:8] not in str(error.value)


def test_a_key_is_recognised_in_the_usual_spellings():
    keys = generate_keys(["CTC"], Random(1))
    material = bytes(keys.links["CTC"])
    spellings = (material.hex(":").upper(), material[8:16].hex(), b64encode(material).decode(), str(material))
    assert all(keys.shown_in(f"Key {each} stored") for each in spellings)
    assert not keys.shown_in(f"Key {TDES.hex()} stored")


def test_the_reference_applies_all_of_a_package_or_none():
    with reference_bench("A") as bench:
        desk, device = KeyDesk(bench), bench.rig.device
        before = device.list_keys(desk.credential).keys
        for wrong, cause in (
            (KeyChange(KeyAction.UPDATE, 1002, SM4), "has no SM4"),
            (KeyChange(KeyAction.INSTALL, 1002, TDES), "has a key already"),
            (KeyChange(KeyAction.UPDATE, 1001, TDES), "has no key"),
            (KeyChange(KeyAction.INSTALL, "nobody", TDES), "neither a train nor a link"),
        ):
            changes = [KeyChange(KeyAction.DELETE, 1001), wrong]
            package = seal(changes, bench.rig.setup.keys.management.transport_key, bytes(12))
            answer = device.load_keys(package, desk.credential)
            assert not answer.granted and cause in answer.shown
        assert device.list_keys(desk.credential).keys == before


def test_the_clean_up_undoes_every_change():
    with reference_bench() as bench:
        desk, device = KeyDesk(bench), bench.rig.device
        before = set(device.list_keys(desk.credential).keys)
        for change in (
            KeyChange(KeyAction.DELETE, "TSRS"),
            KeyChange(KeyAction.UPDATE, "CTC", SM4),
            KeyChange(KeyAction.DELETE, 1001),
            KeyChange(KeyAction.INSTALL, 9999, TDES),
        ):
            assert desk.hand_over(change, desk.package(change), desk.credential).granted
        clean_up(bench.rig)
        assert wait_for_rest(bench.rig, 30) is None
        assert set(device.list_keys(desk.credential).keys) == before
