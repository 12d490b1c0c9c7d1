"""Measure a town on the map: importing it from each GIS format, and panning over it.

    python -m tests.benchmarks.maps [--buildings 5000]

The town is made up, and its tiles come from a file. ogr2ogr and osmium make the other formats,
where they are installed.
"""

import argparse
import itertools
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.editor import report, timed  # It chooses Qt's platform, so it comes first.

# isort: split
import netdesigner
from netdesigner.gui.app import create_application
from netdesigner.gui.canvas.base_map import BaseMap
from netdesigner.gui.canvas.tile_sources import FileTiles
from netdesigner.gui.main_window import MainWindow
from netdesigner.model.dossier import Dossier
from tests import osm_town, tile_maps
from tests.gui.user import User, wait_until


def measure_imports(folder, buildings):
    osm = folder / "town.osm"
    osm.write_text(osm_town.town(buildings).text())
    makers = {
        ".pbf": ["osmium", "cat", osm, "-o", folder / "town.pbf"],
        ".gpkg": ["ogr2ogr", "-q", folder / "town.gpkg", osm, "lines", "multipolygons"],
    }
    for extension in (".pbf", ".gpkg", ".osm"):
        if maker := makers.get(extension):
            if not shutil.which(maker[0]):
                continue
            subprocess.run(maker, check=True)
        command = [sys.executable, "-m", "netdesigner", "import", osm.with_suffix(extension)]
        command += ["-o", folder / "town.netdesign", "--source", "Plant", "--kind", "heat"]
        began = time.perf_counter()
        subprocess.run([*command, "--demand-per-area", "5"], check=True, capture_output=True)
        report(f"Import {extension}, whole process", time.perf_counter() - began, "s")
    return netdesigner.load(folder / "town.netdesign")


def measure_pans(user, what):
    """The recovery copy is written 3 s after a change. Frames drawn meanwhile are given apart."""
    canvas, meanwhile = user.canvas, []
    for zoom in (1, 2, 4, 8, 16):
        canvas.fit()
        canvas.zoom(zoom)
        timed(canvas.repaint)
        wait_until(lambda: canvas.base_map.settled and canvas.up_to_date)
        pans = []
        for step in (9 * 1j ** (at // 15) for at in itertools.count()):
            seconds = timed(lambda step=step: canvas.look(canvas.camera.panned(step)))
            (meanwhile if user.window.jobs.running else pans).append(seconds)
            if len(pans) == 60:
                break
        report(f"Pan at {zoom} times the whole view, {what}", len(pans) / sum(pans), "fps")
    if meanwhile:
        report(
            f"  for {sum(meanwhile):.1f} s, while a copy is saved",
            len(meanwhile) / sum(meanwhile),
            "fps",
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--buildings", type=int, default=5000)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        network = measure_imports(folder, arguments.buildings)
        print(f"{len(network.nodes):,} nodes and {len(network.links):,} links")
        create_application()
        window = MainWindow(folder / "home")
        window.showNormal()
        window.resize(1366, 740)
        user = User(window)
        user.load(network)
        middle = [
            sum(getattr(n, axis) for n in network.nodes) / len(network.nodes) for axis in "xy"
        ]
        image = tile_maps.tile_image(0, 0, 0, colour="#e8eee0")
        tiles = dict.fromkeys(tile_maps.tiles_around(*middle, range(10, 20), 6), image)
        source = FileTiles(tile_maps.write_mbtiles(folder / "map.mbtiles", tiles))
        user.canvas.show_base_map(BaseMap(source, user.canvas))
        user.problems()
        measure_pans(user, "unsolved")
        window.document.set_result(netdesigner.solve(network, time_limit=8))
        assert user.canvas.picture.groups
        measure_pans(user, "with a design")
        window.document.load(Dossier())
        window.close()


if __name__ == "__main__":
    main()
