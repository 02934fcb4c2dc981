import pytest

from rbc_core.errors import InputError
from rbc_core.files.text import read_text
from rbc_core.files.toml import Table, parse_toml, read_toml

TEXT = 'format = 1\nname = "青岚站"\n'


class Item(Table):
    id: str
    metres: int


class Sample(Table):
    format: int
    name: str = ""
    items: tuple[Item, ...] = ()


def read(tmp_path, text):
    (tmp_path / "f.toml").write_text(text, encoding="utf-8")
    return read_toml(tmp_path / "f.toml", Sample, newest_format=1)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030"]
)
def test_text_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    (tmp_path / "f").write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_text(tmp_path / "f") == TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"a = 1\nb = '\xff\xff'\n", r"f:2: is not text"),
        (b"a = 1\n" * 9 + b"\0", r"f:10: holds binary data"),
        (b"#" * 101, "larger than the limit of 100 bytes"),
    ],
    ids=["encoding", "binary", "size"],
)
def test_what_is_not_text_is_refused_with_its_place(tmp_path, data, cause):
    (tmp_path / "f").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "f", max_bytes=100)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="absent: cannot be read"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format = 1\nname = \n", r"f.toml:2: is not valid TOML"),
        ("name = 'x'", "must begin with 'format = 1'"),
        ("format = 2", "newer than this rbclab"),
        ("format = 1\nnmae = 'x'", "unknown key 'nmae'; did you mean 'name'"),
        ("format = 1\nitems = [{id = 'G3', metres = 'far'}]", r"items\[G3\].metres: .*integer"),
        ("format = 1\nitems = " + "[" * 5000, "f.toml:2: is nested deeper"),
        ("format = 1\n" + "a." * 5000 + "a = 1", "f.toml:2: is nested deeper"),
    ],
    ids=["syntax", "no version", "newer", "misspelt", "type", "deep list", "deep key"],
)
def test_toml_errors_give_place_and_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def test_brackets_and_dots_in_strings_and_comments_are_no_nesting(tmp_path):
    assert read(tmp_path, f"format = 1 # {'[' * 40}\nname = '{'[.' * 40}'").name == "[." * 40


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Испытание", "cp1251"),
        ("試験用の装置", "cp932"),
        ("무선폐색센터 시험장치", "cp949"),
        ("métro", "cp1252"),
    ],
)
def test_another_code_page_is_not_taken_for_chinese(tmp_path, name, encoding):
    (tmp_path / "f").write_bytes(f"a = 1\nname = '{name}x'\n".encode(encoding))
    with pytest.raises(InputError, match=r"f:2: is not text in UTF-8, UTF-16 or GB18030"):
        read_text(tmp_path / "f")


@pytest.mark.parametrize("name", ["北", "涪陵北", "溆浦南站（下行）", "Ⅱ道", "無線閉塞中心"])
def test_short_and_rare_chinese_names_are_read(tmp_path, name):
    (tmp_path / "f").write_bytes(name.encode("gb18030"))
    assert read_text(tmp_path / "f") == name


@pytest.mark.parametrize(
    ("text", "hint"),
    [("```toml\na = 1", "remove the ```"), ("a\xa0= 1", "no-break space"), ("a = “b”", "quotation mark")],
)
def test_pasted_text_gets_a_hint(tmp_path, text, hint):
    with pytest.raises(InputError, match=hint):
        parse_toml(tmp_path / "f", text)
