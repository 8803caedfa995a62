"""A ward's list of labels, and the folders that are named by them."""

import itertools

import pytest
from gnuradio.cardiosep.live.ward.folders import Folders
from gnuradio.cardiosep.live.ward.names import new_folder, read_names

NAME = "cardiosep-a0b1c2d3e4f5"


@pytest.mark.parametrize(
    "content",
    [
        '10.0.0.1,"Zoë, bed 1"\n'.encode(),
        'Address,Label\r\n10.0.0.1,"Zoë, bed 1"\r\n,\r\n'.encode("utf-8-sig"),
        "Ward 3\n\nName;IP\nZoë, bed 1;10.0.0.1\n".encode("cp1252"),
        "Room\tIP\tPatient\n7\t 10.0.0.1 \tZoë, bed 1\n".encode("utf-16"),
    ],
)
def test_names_as_spreadsheets_save_them(content, tmp_path):
    (tmp_path / "names.csv").write_bytes(content)
    assert read_names(tmp_path / "names.csv") == {"10.0.0.1": "Zoë, bed 1"}


@pytest.mark.parametrize(
    "text", ["", "Bed 1", "10.0.0.1,A\n10.0.0.1,B", "10.0.0.1,A\n10.0.0,B", "10.0.0.999,A"]
)
def test_a_list_that_could_mislabel_someone_is_refused(text, tmp_path):
    (tmp_path / "names.csv").write_text(text)
    with pytest.raises(ValueError, match=r"line|no row"):
        read_names(tmp_path / "names.csv")


def test_no_label_leads_out_of_the_folder_or_into_another_s(tmp_path):
    labels = ["..", "../up", "/etc", "a/b", "a_b", "a_b", "", "-rf", "é" * 400, "\0"]
    folders = {new_folder(tmp_path, label) for label in labels}
    assert folders == set(tmp_path.iterdir())
    assert len(folders) == len(labels)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (f"{NAME},Bed 1\n10.0.0.2,Bed 2", {NAME: "Bed 1", "10.0.0.2": "Bed 2"}),
        (f"Bett;Gerät\nBett 1, links;{NAME.upper()}", {NAME: "Bett 1, links"}),
        (f"name,address,label\n{NAME},10.0.0.9,Bed 1", {NAME: "Bed 1"}),
        ("name,label\nred,Bed 1\nblue,Bed 2", {"red": "Bed 1", "blue": "Bed 2"}),
        ("Patient name;Stethoscope\nZoë;red", {"red": "Zoë"}),
        ("steth-1,Bed 1\nme@host,Bed 2", {"steth-1": "Bed 1", "me@host": "Bed 2"}),
        ("address,label\nred,Bed 1\n10.0.0.2,Bed 2", {"red": "Bed 1", "10.0.0.2": "Bed 2"}),
        ("10.0.0.2,Bed 2\nred,Bed 1", {"red": "Bed 1", "10.0.0.2": "Bed 2"}),
    ],
)
def test_a_stethoscope_is_listed_by_its_name(text, names, tmp_path):
    (tmp_path / "names.csv").write_text(text)
    assert read_names(tmp_path / "names.csv") == names


def test_no_label_takes_another_s_folder_in_any_order(tmp_path):
    labels = ["Bed 1", "Bed 1-2", "bed 1", "a/b", "a_b", "राम", "रीमा", "रोमा", "é" * 99, "é" * 98]
    owners = {}
    for turn, order in enumerate([labels, labels[::-1]]):
        (out := tmp_path / str(turn)).mkdir()
        folders = Folders(out, order)
        for label in itertools.chain(*zip(order, order, order, strict=True)):
            assert owners.setdefault(folders.new(label).name.casefold(), label) == label
    assert all(owners[label.casefold()] == label for label in ("Bed 1-2", "a_b", "रीमा", "रोमा"))
