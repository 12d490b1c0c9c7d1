import pytest

from netdesigner import load
from netdesigner.cli import main
from netdesigner.formats.import_formats import CONVERT_FIRST, EXTENSIONS


@pytest.fixture
def villages(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "Place;E;N;People\nAda;0;0;30\nBel;3;4;2,5\nCy;6;0;\n"
    (tmp_path / "a.csv").write_text(text)
    columns = ["id=Place", "x=E", "y=N", "demand=People"]
    return ["import", "a.csv", *(word for pair in columns for word in ("--column", pair))]


def test_it_writes_the_network_and_prints_what_it_did(villages, capsys):
    flags = ["--source", "Ada", "--candidates", "delaunay", "--crs", "epsg:25832"]
    assert main([*villages, *flags, "--default-demand", "1", "-o", "a.netdesign"]) == 0
    network, printed = load("a.netdesign"), capsys.readouterr()
    assert (network.total_demand, len(network.links), network.crs) == (3.5, 3, "EPSG:25832")
    assert printed.out.startswith("3 nodes, 3 links, 1 source, total demand 3.5, total length 16 m")
    assert "loses its demand of 30" in printed.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--source", "Zed"], "the source 'Zed' is not a node"),
        (["--column", "colour=E"], "'colour' is not a field"),
        (["--crs", "Mars"], "not a known coordinate system"),
        (["--snap", "-1"], "must not be negative"),
        (["--sheet", "b"], "no sheet or layer is called 'b'"),
        (["--encoding", "klingon"], "not a known encoding"),
        (["-o", "a.csv"], "would be overwritten"),
    ],
)
def test_bad_input_gives_one_message_and_no_file(villages, tmp_path, capsys, flags, message):
    assert main([*villages, *flags, "-o", "a.netdesign"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def test_only_what_needs_a_look_is_a_warning(villages, capsys):
    flags = "--source Cy --candidates delaunay --set install=30 --set transport=0"
    assert main([*villages, *flags.split(), "-o", "a.netdesign"]) == 0
    printed = capsys.readouterr()
    assert (printed.err, "  added 3 candidate links" in printed.out) == ("", True)


@pytest.mark.parametrize("extension", sorted({*EXTENSIONS, *CONVERT_FIRST} - {".netdesign"}))
def test_solving_a_file_of_another_format_points_to_import(tmp_path, capsys, extension):
    path = tmp_path / f"a{extension}"
    path.write_bytes(b'{"type": "Feature"}' if "json" in extension else b"33D32945 \xff")
    assert main(["solve", str(path)]) == 2
    assert "(netdesigner import)" in capsys.readouterr().err
