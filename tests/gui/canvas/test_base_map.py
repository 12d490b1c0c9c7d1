"""The base map, from a file and a server that each test makes for itself."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QDialog

from netdesigner import Link, Network, Node
from netdesigner.model.geo.crs import WGS84, reproject
from tests import tile_maps
from tests.gui.user import wait_until

PLACES = {"EPSG:4326": (9.1, 61.2), "EPSG:25832": (11.9, 54.2), "EPSG:2263": (-73.3, 40.8)}


def around(crs, size=0.002):
    """A network of four nodes, and their longitudes and latitudes."""
    lon, lat = PLACES[crs]
    spots = [(lon + size * across, lat + size * up / 3) for across in (-1, 1) for up in (-1, 1)]
    nodes = [
        Node(f"n{at}", *place, source=at == 0, demand=float(at > 0))
        for at, place in enumerate(reproject([spots], WGS84, crs)[0])
    ]
    return Network(nodes, [Link(f"L{at}", "n0", f"n{at}", 1) for at in (1, 2, 3)], crs=crs), spots


@pytest.fixture
def serve():
    servers = []

    def serve(answer):
        servers.append(tile_maps.TileServer(answer))
        return servers[-1]

    yield serve
    for server in servers:
        server.stop()


def green(*tile):
    return tile_maps.tile_image(*tile, colour="#00c000")


def turn_on(user, address=None, file=None):
    errors = []

    def fill(dialog):
        dialog.local.setChecked(True) if file else dialog.address.setText(address)
        dialog.file.setText(str(file or ""))
        dialog.credit.setText("<b>Test</b> maps")
        dialog.accept()
        if dialog.result() != QDialog.DialogCode.Accepted:
            errors.append(dialog.error.text())
            dialog.reject()

    user.in_dialog(fill)
    user.window.table["base_map_source"].trigger()
    user.activate()
    return errors


def settled(user):
    """The canvas's pixels, as rows of blue, green, red, once no tile is on its way."""
    while True:
        user.canvas.repaint()
        if user.canvas.base_map.settled:
            break
        wait_until(lambda: user.canvas.base_map.settled)
    image = user.canvas.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4)
    return pixels[:, :, :3].astype(int)


def share_of_green(pixels):
    return (pixels[:, :, 1] - pixels[:, :, 2] > 30).mean()


@pytest.mark.parametrize("size", [0.002, 2.0])
@pytest.mark.parametrize("crs", PLACES)
def test_tiles_line_up_with_the_network_within_a_pixel(user, serve, monkeypatch, crs, size):
    network, spots = around(crs, size)
    user.load(network)
    user.canvas.zoom(0.7)
    for layer in ("network", "labels"):
        monkeypatch.setattr(f"netdesigner.drawing.painting.Drawing.{layer}", lambda *_: None)
    turn_on(user, serve(lambda *tile: tile_maps.tile_image(*tile, spots)).address)
    pixels = settled(user)
    for node in network.nodes:
        at = user.pixel(node.id)
        rows, columns = np.mgrid[
            int(at.imag) - 12 : int(at.imag) + 13, int(at.real) - 12 : int(at.real) + 13
        ]
        red = (pixels[rows, columns, 2] - pixels[rows, columns, 1]).clip(0)
        centre = ((columns + 0.5 + 1j * (rows + 0.5)) * red).sum() / red.sum()
        assert abs(centre - at) < 0.7


def test_a_server_hears_nothing_until_asked_and_then_only_of_the_view(user, serve):
    server, network = serve(green), around("EPSG:25832")[0]
    user.load(network)
    turn_on(user, server.address)
    assert share_of_green(settled(user)) > 0.8
    tiles = [tile for tile, _ in server.requests]
    assert len(tiles) == len(set(tiles)) <= 30 and len({zoom for zoom, _, _ in tiles}) == 1
    assert all(agent.startswith("netdesigner/") for _, agent in server.requests)
    user.load(replace(network, extra={"base_map": server.address}))
    user.canvas.repaint()
    assert user.canvas.base_map is None and not user.window.table["base_map"].isChecked()
    user.window.table["base_map"].trigger()  # The tiles are on disk now.
    assert share_of_green(settled(user)) > 0.8 and len(server.requests) == len(tiles)


def test_the_window_goes_on_while_a_server_is_slow(user, serve):
    server = serve(green)
    server.free.clear()
    user.load(around("EPSG:4326")[0])
    turn_on(user, server.address)
    user.canvas.repaint()
    wait_until(lambda: len(server.requests) == 2)
    user.click("n1")
    assert (user.document.selection.nodes, user.solve().status) == ({"n1"}, "optimal")
    assert len(server.requests) == 2
    server.free.set()
    assert share_of_green(settled(user)) > 0.8


@pytest.mark.parametrize(
    ("answer", "note"), [(404, ""), (b"<html>Sorry</html>", "Some of the map's tiles are damaged")]
)
def test_a_missing_or_damaged_tile_is_made_up_from_the_zoom_above(user, serve, answer, note):
    server = serve(lambda *tile: answer if tile[0] == server.requests[0][0][0] else green(*tile))
    user.load(around("EPSG:4326")[0])
    turn_on(user, server.address)
    assert (share_of_green(settled(user)) > 0.8, user.canvas.base_map.note) == (True, note)
    assert len(server.requests) == len(set(server.requests))


@pytest.mark.parametrize(("status", "note"), [(503, "offline"), (429, "refuses")])
def test_a_server_in_trouble_is_named_quietly_and_left_alone(user, serve, status, note):
    server = serve(lambda *_: status)
    user.load(around("EPSG:4326")[0])
    turn_on(user, server.address)
    settled(user)
    user.canvas.zoom(3)
    settled(user)
    assert note in user.canvas.base_map.note and len(server.requests) == 2 and not user.banner


def test_offline_the_cache_serves_even_old_tiles(user, serve):
    server = serve(green)
    server.headers = {"Cache-Control": "max-age=0", "ETag": '"1"'}
    user.load(around("EPSG:4326")[0])
    turn_on(user, server.address)
    settled(user)
    server.answer = lambda *_: 503
    turn_on(user, server.address)
    assert share_of_green(settled(user)) > 0.8


def test_a_file_gives_tiles_at_any_zoom_and_stays_on(user, tmp_path):
    network = around("EPSG:2263")[0]
    tiles = {tile: green(*tile) for tile in tile_maps.tiles_around(*PLACES[network.crs], [14], 1)}
    path = tile_maps.write_mbtiles(tmp_path / "a#b.mbtiles", tiles, attribution="<a>&copy; Us</a>")
    user.load(network)
    turn_on(user, file=path)
    user.load(network)
    assert share_of_green(settled(user)) > 0.8 and user.canvas.base_map.source.attribution == "© Us"
    user.canvas.zoom(0.001)
    settled(user)
    assert "no tiles here" in user.canvas.base_map.note


def test_a_source_that_cannot_be_used_is_refused_in_the_dialog(user, tmp_path):
    user.load(around("EPSG:4326")[0])
    (tmp_path / "text.mbtiles").write_text("no database, though long enough for one " * 9)
    vector = tile_maps.write_mbtiles(tmp_path / "v.mbtiles", {(0, 0, 0): b"x"}, format="pbf")
    assert (
        "text.mbtiles: not a readable MBTiles" in turn_on(user, file=tmp_path / "text.mbtiles")[0]
    )
    assert "vector tiles" in turn_on(user, file=vector)[0]
    assert "https://" in turn_on(user, f"{tmp_path.as_uri()}/{{z}}/{{x}}/{{y}}.png")[0]
    assert user.canvas.base_map is None
