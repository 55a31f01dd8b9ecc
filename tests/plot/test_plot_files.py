"""Formats, text, colors and refusals."""

import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from plot_pixels import Picture, read_rgb


@pytest.fixture(scope="module")
def folder(run, tmp_path_factory):
    path = tmp_path_factory.mktemp("files")
    run("sample", "-n", 200, "-L", 12, "-o", path / "data.csv", "--truth", path / "model.nc")
    return path


def svg_texts(run, *arguments, **keywords):
    done = run("plot", *arguments, "--format", "svg", "--dpi", 30, "-o", "-", **keywords)
    root = ElementTree.fromstring(done.stdout)
    return [element.text for element in root.iter("{http://www.w3.org/2000/svg}text")]


def test_the_three_formats_show_one_picture_of_the_size_asked_for(run, folder, tmp_path):
    options = ("--nodes", folder / "data.csv", "--title", "One", "--width", 127, "--height", 101.6)
    for kind in ("png", "svg", "PDF"):
        run("plot", folder / "model.nc", *options, "--dpi", 100, "-o", tmp_path / f"map.{kind}")
    for command in (
        "pdftoppm -r 100 -png -singlefile map.PDF pdf",
        "rsvg-convert -d 100 -p 100 -o svg.png map.svg",
    ):
        subprocess.run(command.split(), cwd=tmp_path, check=True)
    expected = read_rgb(tmp_path / "map.png")
    assert expected.shape == (400, 500, 3)
    assert Image.open(tmp_path / "map.png").info["dpi"] == pytest.approx((100, 100), abs=0.1)
    for name in ("pdf.png", "svg.png"):
        assert abs(read_rgb(tmp_path / name)[:400, :500] - expected).mean() < 4
    text = subprocess.check_output(["pdftotext", tmp_path / "map.PDF", "-"], text=True)
    assert "One" in text


@pytest.mark.parametrize("name", ["=1+1", 'a,"b"', "<x>", "&amp; ]]> %s", "温度 °C"])
def test_names_stay_plain_text_in_svg(run, name):
    quoted = '"' + name.replace('"', '""') + '"'
    table = f"lon,lat,{quoted}\n0,0,1\n100,50,2\n-120,-50,3\n"
    texts = svg_texts(run, "-", "--title", name, "--font", name, input=table)
    assert texts.count(name) == 2


def test_bytes_that_are_no_text_leave_the_svg_well_formed(run, folder):
    assert "a b\ufffd" in svg_texts(run, folder / "model.nc", "--title", "a\x1bb\udcff")


@pytest.mark.parametrize(
    ("low", "high", "labels"),
    [
        (-1, 1, {"\u22120.5", "0", "1.0"}),
        (3389990, 3390010, {"3390000", "3390010"}),
        (1e-12, 5e-12, {"2\u00d710⁻¹²"}),
        (5, 5, {"5.0"}),
        (-1e308, 1e308, {"0"}),
    ],
)
def test_the_color_bar_has_round_labels_at_any_size(run, low, high, labels):
    table = f"lon,lat,f\n0,0,{low}\n170,50,{high}\n"
    assert labels <= set(svg_texts(run, "-", input=table))


def test_lightness_rises_evenly_along_the_color_bar(run, folder, tmp_path):
    run("plot", folder / "model.nc", "--graticule", "off", "--dpi", 100, "-o", tmp_path / "map.png")
    level = Picture(tmp_path / "map.png").bar[2:-2] / 255
    linear = np.where(level < 0.04045, level / 12.92, ((level + 0.055) / 1.055) ** 2.4)
    cie_lightness = 116 * np.cbrt(linear @ [0.2126, 0.7152, 0.0722]) - 16
    assert np.diff(cie_lightness[::10]).min() > 0
    even = np.linspace(cie_lightness[0], cie_lightness[-1], len(level))
    np.testing.assert_allclose(cie_lightness, even, atol=4)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("model.nc", "--field valeu", "did you mean 'value'"),
        ("model.nc", "--field 2", "a number from 1 to 1"),
        ("model.nc", "--show chi", "give the data"),
        ("data.csv", "--show spectrum", "needs a model"),
        ("data.csv", "--degree 3", "is for --show mls"),
        ("model.nc", "--part im", "needs a complex field"),
        ("model.nc", "--range 2,1", "must ascend"),
        ("model.nc", "--log --range 0,1", "must be positive"),
        ("model.nc", "--region 0,10,50,100", "within -90 to 90"),
        ("model.nc", "--region 5,5,0,10", "must span"),
        ("model.nc", "--region 0,10", "takes 4 numbers"),
        ("model.nc", "--region 0,10,0,10 --projection mollweide", "another projection"),
        ("model.nc", "--region 0,300,-80,80 --projection orthographic", "only 90"),
        ("model.nc", "--center 50,120", "LON,LAT"),
        ("model.nc", "--sections 10", "three dimensions"),
        ("model.nc", "--graticule 1e-9 --dpi 30", "at least"),
        ("model.nc", "--width 2000 --dpi 2400", "pixels"),
        ("model.nc", "--height 20", "no room"),
    ],
)
def test_a_refusal_says_why_and_keeps_the_old_file(run, folder, tmp_path, source, options, message):
    old = tmp_path / "map.png"
    old.write_text("old")
    assert message in run("plot", folder / source, *options.split(), "-o", old, status=2).stderr
    assert old.read_text() == "old"
    assert list(tmp_path.iterdir()) == [old]


def test_the_output_must_be_a_picture_that_can_be_written(run, folder, tmp_path):
    model = folder / "model.nc"
    assert "--format" in run("plot", model, "-o", tmp_path / "map.jpg", status=2).stderr
    assert "absent" in run("plot", model, "-o", tmp_path / "absent" / "map.png", status=1).stderr
