import pytest


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, qapp):
    """Small files to import. Without `qapp`, a picture would start Qt with no widgets."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "nodes.csv").write_text("id,Load (kW),Later (kW)\nplant,0,0\nschool,50,80\n")
    (tmp_path / "links.csv").write_text("from,to,Length (m)\nplant,school,400\n")
    (tmp_path / "own.csv").write_text("DN,Inner diameter (mm),USD/m\nthin,20,300\nwide,40,500\n")
    return tmp_path
