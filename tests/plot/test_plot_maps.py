"""Maps of the sphere against the textbook formulas of their projections."""

import gzip
from types import SimpleNamespace

import numpy as np
import pytest
from plot_pixels import Picture, read_rgb, write_table
from scipy.optimize import brentq

PLAIN = ("--graticule", "off", "--colormap", "sequential", "--dpi", 100, "--width", 160)


def mollweide(center):
    def project(lon, lat):
        def angle(phi):
            return brentq(lambda t: 2 * t + np.sin(2 * t) - np.pi * np.sin(phi), -2, 2)

        t = np.array([angle(phi) for phi in np.radians(lat)])
        x, y = ((lon - center + 180) % 360 - 180) / 180 * np.cos(t), np.sin(t)
        return (1 + x) / 2, (1 - y) / 2, np.hypot(x, y) < 0.93

    return project


def azimuthal(radius, lon0, lat0, reach=90):
    def project(lon, lat):
        east, phi, phi0 = np.radians(lon - lon0), np.radians(lat), np.radians(lat0)
        away = np.arccos(np.sin(phi0) * np.sin(phi) + np.cos(phi0) * np.cos(phi) * np.cos(east))
        bearing = np.arctan2(np.sin(east), np.cos(phi0) * np.tan(phi) - np.sin(phi0) * np.cos(east))
        r = radius(away) / radius(np.radians(reach))
        seen = (r < 0.93) & (away < np.radians(reach))
        return (1 + r * np.sin(bearing)) / 2, (1 - r * np.cos(bearing)) / 2, seen

    return project


def half_tangent(angle):
    return np.tan(angle / 2)


def rectangle(west, east, south, north):
    def project(lon, lat):
        u, v = (lon - west) % 360 / (east - west), (north - lat) / (north - south)
        return u, v, (abs(u - 0.5) < 0.47) & (abs(v - 0.5) < 0.47)

    return project


VIEWS = {
    "": [mollweide(0)],
    "--center 150": [mollweide(150)],
    "--projection platecarree": [rectangle(-180, 180, -90, 90)],
    "--projection platecarree --center 180": [rectangle(0, 360, -90, 90)],
    "--region 120,-130,-20,55": [rectangle(120, 230, -20, 55)],
    "--center 40,25": [azimuthal(np.sin, 40, 25)],
    "--projection orthographic": [azimuthal(np.sin, 0, 0), azimuthal(np.sin, 180, 0)],
    "--projection stereographic": [azimuthal(half_tangent, 0, 90), azimuthal(half_tangent, 0, -90)],
    "--projection stereographic --center -70,-35": [azimuthal(half_tangent, -70, -35)],
    "--projection stereographic --region 0,360,30,90": [azimuthal(half_tangent, 0, 90, 60)],
}


def tilted(lon, lat):
    """No reflection or quarter turn of the sphere preserves it."""
    lon, lat = np.radians(lon), np.radians(lat)
    x, y, z = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    return 0.2 * x + 0.4 * y + 0.3 * z + 0.6 * x * z


@pytest.fixture(scope="module")
def model(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("maps")
    c11, s11, c10 = np.array([0.2, 0.4, 0.3]) / np.sqrt(3)
    rows = f"0 0 0 0\n1 0 {c10} 0\n1 1 {c11} {s11}\n2 0 0 0\n2 1 {0.6 / np.sqrt(15)} 0\n2 2 0 0\n"
    (folder / "tilted.txt").write_text(rows)
    run("convert", folder / "tilted.txt", folder / "tilted.nc", "--from", "shtools")
    return folder / "tilted.nc"


def lattice(count):
    index = np.arange(count)
    return index * 137.508 % 360 - 180, np.degrees(np.arcsin(1 - (2 * index + 1) / count))


@pytest.fixture(scope="module", params=VIEWS)
def drawn(request, run, model, tmp_path_factory):
    """A view's projections, and its picture: bare, with nodes, and with a line."""
    folder = tmp_path_factory.mktemp("view")
    nodes = write_table(folder / "nodes.csv", "lat,lon", *lattice(60)[::-1])
    (folder / "line.txt").write_text("> over the seam\n100 70\n-110 5\n40 -60\n")
    extras = {
        "bare": ("--range", "-1,1"),
        "dotted": ("--range", "-9,1", "--nodes", nodes, "--dot-size", 4),
        "lined": ("--range", "-1,1", "--coastlines", folder / "line.txt"),
    }
    pictures = {}
    for name, extra in extras.items():
        run("plot", model, *request.param.split(), *PLAIN, *extra, "-o", folder / f"{name}.png")
        pictures[name] = Picture(folder / f"{name}.png", like=folder / "bare.png")
    assert len(pictures["bare"].panels) == len(VIEWS[request.param])
    return SimpleNamespace(projections=VIEWS[request.param], **pictures)


def test_values_lie_where_the_projection_puts_them(drawn):
    lon, lat = lattice(500)
    for panel, project in enumerate(drawn.projections):
        u, v, seen = project(lon, lat)
        assert seen.sum() > 40
        shown = drawn.bare.values(panel, u[seen], v[seen])
        np.testing.assert_allclose(shown, tilted(lon, lat)[seen], atol=0.03)


def test_nodes_lie_there_too(drawn):
    for panel, project in enumerate(drawn.projections):
        u, v, seen = project(*lattice(60))
        spots = drawn.dotted.dark_spots(panel)
        gaps = np.hypot(spots[:, :1] - u, spots[:, 1:] - v)
        assert gaps[:, seen].min(axis=0).max() < 0.006
        assert gaps.min(axis=1).max() < 0.02


def test_so_does_a_line_across_the_seam(drawn):
    along = np.linspace(0, 1, 100)
    for panel, project in enumerate(drawn.projections):
        change = abs(drawn.bare.panels[panel] - drawn.lined.panels[panel]).max(axis=2)
        inked = np.argwhere(change > 10) + 0.5
        height, width = change.shape
        u, v, seen = project(100 + 300 * along, 70 - 130 * along)
        gaps = np.hypot(inked[:, :1] - v * height, inked[:, 1:] - u * width)
        assert gaps[:, seen].min(axis=0).max() < 2.5
        assert gaps.min(axis=1).max() < width / 20


def test_the_continents_are_the_right_way_round(run, data, tmp_path):
    source = data / "coefficients" / "srtmp300.msl"
    run("convert", source, tmp_path / "earth.nc", "--from", "shtools")
    run("plot", tmp_path / "earth.nc", *PLAIN, "--range", "-1e4,1e4", "-o", tmp_path / "earth.png")
    places = {
        "Tibet": (88, 33, 5000),
        "Greenland": (-40, 73, 3000),
        "Altiplano": (-67.5, -19, 3800),
        "Congo": (22, -1, 400),
        "Australia": (125, -25, 450),
        "Argentine Basin": (-45, -45, -5200),
        "Wharton Basin": (100, -18, -5700),
        "Northeast Pacific": (-145, 35, -5300),
    }
    lon, lat, height = np.transpose(list(places.values()))
    u, v, _ = mollweide(0)(lon, lat)
    shown = Picture(tmp_path / "earth.png", -1e4, 1e4).values(0, u, v)
    np.testing.assert_allclose(shown, height, atol=600)


def test_data_alone_has_its_values_at_its_places(run, tmp_path):
    """With few rows the dots are shapes, and with many they are pixels."""
    for count, size in ((4000, 10), (21000, 4)):
        lon, lat = lattice(count)
        table = write_table(tmp_path / "data.csv", "lon,lat,f", lon, lat, tilted(lon, lat))
        run("plot", table, *PLAIN, "--dot-size", size, "--range", "-1,1", "-o", tmp_path / "d.png")
        u, v, seen = mollweide(0)(*lattice(200))
        shown = Picture(tmp_path / "d.png").values(0, u[seen], v[seen])
        np.testing.assert_allclose(shown, tilted(*lattice(200))[seen], atol=0.09)


@pytest.mark.parametrize(
    ("west", "east", "south", "north", "shown", "absent"),
    [
        (172, 188, -45, -35, {"175°E", "180°", "175°W", "40°S"}, "0°"),
        (8.40, 8.45, 49.00, 49.03, {"8.42°E", "49.020°N"}, "0°"),
        (-180, 180, 65, 85, {"North pole", "70°N", "90°E"}, "South pole"),
    ],
)
def test_regional_data_fills_the_picture(run, west, east, south, north, shown, absent):
    points = np.random.default_rng(1).uniform((west, south), (east, north), (300, 2))
    table = "lon,lat,f\n" + "".join(f"{lon},{lat},{lat}\n" for lon, lat in points)
    done = run("plot", "-", "--format", "svg", "-o", "-", input=table)
    assert all(f">{text}</text>" in done.stdout for text in shown)
    assert f">{absent}</text>" not in done.stdout
    assert "outside" not in done.stderr


def test_diagnostics_are_those_of_the_mls_verb(run, tmp_path):
    lon, lat = lattice(1500)
    kept = np.hypot(lon - 40, lat - 10) > 35
    table = write_table(tmp_path / "d.csv", "lon,lat,f", *np.array([lon, lat, lat])[:, kept])
    probes = write_table(tmp_path / "at.csv", "lon,lat", *lattice(150))
    rows = run("mls", table, "--at", probes, "--degree", 2, "--diagnostics").stdout.splitlines()
    expected = np.genfromtxt(rows, delimiter=",", names=True)
    u, v, seen = mollweide(0)(*lattice(150))
    common = ("--degree", 2, "--dot-size", 0, *PLAIN, "-o", tmp_path / "map.png")
    for show, bounds, ends, wanted, tolerance in (
        ("radius", "0,60", (0, 60), expected["radius"], 1),
        ("chi", "0.5,1e5", np.log([0.5, 1e5]), np.log(expected["chi"]), 0.5),
        ("mls", "-90,90", (-90, 90), expected["f"], 2),
    ):
        run("plot", table, "--show", show, "--range", bounds, *common)
        shown = Picture(tmp_path / "map.png", *ends).values(0, u[seen], v[seen])
        np.testing.assert_allclose(shown, wanted[seen], atol=tolerance)


def test_coastline_files_may_be_written_in_many_ways(run, model, tmp_path):
    plain = "> a\n10 20\n50 30\n> b\n-100 0\n-60 -40\n"
    variants = [
        b"# note\r\n10\t20\t7\r\n50\t30\t7\r\n\r\n260\t0\r\n300\t-40",
        b"\xef\xbb\xbflon,lat\n10,20\n50,30\nNaN,NaN\n-100, 0\n-6e1, -40\n",
        plain.encode("utf-16"),
        gzip.compress(plain.encode()),
    ]

    def draw(content):
        arguments = ("--coastlines", "-", "--dpi", 50, "-o", tmp_path / "map.png")
        run("plot", model, *arguments, input=content, text=False)
        return read_rgb(tmp_path / "map.png")

    expected = draw(plain.encode())
    assert (draw(b"10 20\n50 30\n-100 0\n-60 -40\n") != expected).any()
    for content in variants:
        np.testing.assert_array_equal(draw(content), expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 0\n20 120\n", "line 2: longitude 20, latitude 120"),
        ("1,5 2,5\n", "line 1: expected a longitude"),
        ("0 0\n7\n", "line 2: expected a longitude"),
        ("> nothing\n", "holds no lines"),
    ],
)
def test_bad_coastlines_are_refused(run, model, tmp_path, content, message):
    done = run(
        "plot", model, "--coastlines", "-", "-o", tmp_path / "m.png", input=content, status=1
    )
    assert message in done.stderr
    assert not list(tmp_path.iterdir())


def test_data_on_a_model_shares_its_scale(run, model, tmp_path):
    lon, lat = lattice(12)
    table = write_table(tmp_path / "d.csv", "other,lon,lat,value", lon, lon, lat, -tilted(lon, lat))
    options = ("--data", table, "--dot-size", 12, "--range", "-1,1")
    run("plot", model, *options, *PLAIN, "-o", tmp_path / "map.png")
    u, v, seen = mollweide(0)(lon, lat)
    shown = Picture(tmp_path / "map.png").values(0, u[seen], v[seen])
    np.testing.assert_allclose(shown, -tilted(lon, lat)[seen], atol=0.03)


def test_values_of_both_signs_get_white_at_zero(run, model, tmp_path):
    run("plot", model, "--graticule", "off", "--dpi", 60, "-o", tmp_path / "map.png")
    rgb = read_rgb(tmp_path / "map.png")
    equator = rgb[round(rgb.shape[1] * 0.24)]
    lon = np.array([-115, -26.6, 65])  # where the field is least, zero and greatest
    blue, white, red = equator[(len(equator) * (0.5 + 0.46 * lon / 180)).astype(int)]
    assert blue[2] > blue[0] + 80
    assert white.min() > 225
    assert red[0] > red[2] + 80
