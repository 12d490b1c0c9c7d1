"""Time and memory of importing, and of refusing what is past the limits.

    python -m tests.benchmarks.importing [FORMAT ...] [limits]

Each figure is for a whole `netdesigner import` process, from start to the saved file. Memory is
measured and capped through the operating system, so this needs Linux or macOS.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from math import isqrt
from pathlib import Path

SIZES = (30_000, 120_000)
MEMORY_CAP = 1 << 30
PAST = 1_000_001


def grid(count):
    """Streets of a square town: nodes as (id, x, y), and `count` links as (from, to)."""
    side = isqrt(count // 2) + 2
    nodes = [(at + 1, 50.0 * (at % side), 50.0 * (at // side)) for at in range(side * side)]
    pairs = [(at, at + 1) for at in range(len(nodes)) if (at + 1) % side]
    pairs += [(at, at + side) for at in range(len(nodes) - side)]
    return nodes, [(nodes[a], nodes[b]) for a, b in pairs[:count]]


def tables(count):
    nodes, links = grid(count)
    return {
        "nodes": [("id", "x", "y", "demand"), *((*node, 1.5) for node in nodes)],
        "links": [("from", "to", "length"), *((a[0], b[0], 50.25) for a, b in links)],
    }


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def as_csv(folder, count):
    for name, rows in tables(count).items():
        (folder / f"{name}.csv").write_text(lines(rows))


def as_excel(folder, count):
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    for name, rows in tables(count).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "a.xlsx")


def distances(count):
    size = isqrt(2 * count) + 2
    return [[abs(a - b) for b in range(size)] for a in range(size)]


def as_matrix(folder, count):
    (folder / "a.csv").write_text(lines(distances(count)))


def as_qaplib(folder, count):
    matrix = distances(count)
    flows = [[cell % 3 for cell in row] for row in matrix]
    (folder / "a.dat").write_text(lines([[len(matrix)], *flows, *matrix], " "))


def write_features(folder, features):
    records = [
        {"type": "Feature", "properties": row, "geometry": {"type": kind, "coordinates": points}}
        for kind, points, row in features
    ]
    (folder / "a.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": records})
    )


def degrees(node, shift=0.0):
    return 9 + (node[1] + shift) / 65_000, 54 + (node[2] + shift / 2) / 111_000


def as_geojson(folder, count):
    nodes, links = grid(count)
    points = [("Point", degrees(node), {"id": node[0]}) for node in nodes]
    pipes = [("LineString", (degrees(a), degrees(b)), {"from": a[0], "to": b[0]}) for a, b in links]
    write_features(folder, points + pipes)


def as_streets(folder, count):
    """Half of the links are streets; each building splits one and adds its own."""
    nodes, links = grid(count // 2)
    houses = [("Point", degrees(node, 20), {"demand": 1}) for node in nodes]
    write_features(
        folder, houses + [("LineString", (degrees(a), degrees(b)), {}) for a, b in links]
    )


def as_graphml(folder, count):
    import networkx

    nodes, links = grid(count)
    graph = networkx.Graph()
    graph.add_nodes_from((name, {"x": x, "y": y}) for name, x, y in nodes)
    graph.add_edges_from((a[0], b[0], {"length": 50.25}) for a, b in links)
    networkx.write_graphml(graph, folder / "a.graphml")


def as_dxf(folder, count):
    import ezdxf

    document = ezdxf.new()
    for a, b in grid(count)[1]:
        document.modelspace().add_line(a[1:], b[1:])
    document.saveas(folder / "a.dxf")


def as_steinlib(folder, count):
    nodes, links = grid(count)
    rows = [("SECTION Graph\nNodes", len(nodes)), *(("E", a[0], b[0], 50) for a, b in links)]
    (folder / "a.stp").write_text(lines(rows, " ") + "END\nEOF\n")


def as_native(folder, count):
    nodes, links = grid(count)
    record = {
        "nodes": [{"id": str(name), "x": x, "y": y} for name, x, y in nodes],
        "links": [
            {"id": f"L{at}", "from": str(a[0]), "to": str(b[0])} for at, (a, b) in enumerate(links)
        ],
    }
    (folder / "a.netdesign").write_text(json.dumps(record))


FORMATS = {name[3:]: make for name, make in dict(globals()).items() if name.startswith("as_")}

# What is past a limit: the file's name, its start, a part and how often it comes, and its end.
EXCESSES = {
    "101 MB": ("a.csv", "", "a" * 999 + "\n", 101_000, ""),
    "CSV links": ("a.csv", "from,to,length\n", "a,b,1\n", 16_000_000, ""),
    "CSV nodes": ("a.csv", "id,x,y\n", "a,1,1\n", 999_000, ""),
    "CSV columns": ("a.csv", "id", ",a", 45_000_000, ""),
    "matrix": ("a.csv", "", "0," * 2999 + "0\n", 3000, ""),
    "JSON links": ("a.netdesign", '{"links":[', "{},", 33_000_000, "{}]}"),
    "JSON nodes": ("a.netdesign", '{"nodes":[', '{"id":"a"},', 999_000, "{}]}"),
    "JSON depth": ("a.geojson", "", "[", 99_000_000, ""),
    "GeoJSON points": (
        "a.geojson",
        '{"type":"FeatureCollection","features":[',
        '{"geometry":{"type":"Point","coordinates":[1,2]}},',
        PAST,
        "{}]}",
    ),
    "GraphML edges": ("a.graphml", "<graphml><graph>", '<edge source="a" target="b"/>', PAST, ""),
    "XML depth": ("a.graphml", "<graphml>", "<a>", 33_000_000, ""),
    "DXF lines": ("a.dxf", "0\nSECTION\n2\nENTITIES\n", "0\nLINE\n10\n1\n20\n1\n", PAST, ""),
    "SteinLib edges": ("a.stp", "SECTION Graph\nNodes 2\n", "E 1 2 1\n", 12_000_000, ""),
    "QAPLIB size": ("a.dat", "5000\n", "1 ", 49_000_000, ""),
    "unpacked workbook": ("a.xlsx", "", " ", 101_000_000, ""),
}


def write_excess(folder, case):
    name, start, part, count, end = EXCESSES[case]
    text = start + part * count + end
    if name.endswith(".xlsx"):
        with zipfile.ZipFile(folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/worksheets/sheet1.xml", text)
    else:
        (folder / name).write_text(text)


def measure(case, count=0):
    """(exit code, seconds, peak MB, output) of the import; without `count`, under the cap."""

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))

    with tempfile.TemporaryDirectory() as folder:
        # A child's peak memory starts from its parent's, so the files are made in another one.
        subprocess.run([sys.executable, __file__, "--make", folder, case, str(count)], check=True)
        command = [sys.executable, "-m", "netdesigner", "import", *sorted(Path(folder).iterdir())]
        started = time.perf_counter()
        with subprocess.Popen(
            [*command, "-o", "out.netdesign"],
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            preexec_fn=None if count else cap,
        ) as process:
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        return process.returncode, time.perf_counter() - started, peak, output


def main(chosen):
    met = True
    print("| Format | 30,000 links | MB | 120,000 links | MB | Time × |\n|---|--:|--:|--:|--:|--:|")
    for name in [name for name in FORMATS if name in chosen or not chosen]:
        small, large = (measure(name, count) for count in SIZES)
        met &= small[0] == large[0] == 0
        figures = (
            f"{run[1]:.1f} s | {run[2]:.0f}" if run[0] == 0 else run[3] for run in (small, large)
        )
        print(f"| {name} | {' | '.join(figures)} | {large[1] / small[1]:.1f} |", flush=True)
    print(
        f"\n| Past the limit, in {MEMORY_CAP >> 20} MB | Time | MB | Refused |\n|---|--:|--:|---|"
    )
    for name in EXCESSES if "limits" in chosen or not chosen else ():
        code, seconds, peak, output = measure(name)
        met &= (refused := code == 2 and "limit" in output)
        print(f"| {name} | {seconds:.1f} s | {peak:.0f} | {refused or output[-200:]} |", flush=True)
    return 0 if met else 1


if __name__ == "__main__":
    if sys.argv[1:2] != ["--make"]:
        sys.exit(main(sys.argv[1:]))
    where, case, count = Path(sys.argv[2]), sys.argv[3], int(sys.argv[4])
    FORMATS[case](where, count) if count else write_excess(where, case)
