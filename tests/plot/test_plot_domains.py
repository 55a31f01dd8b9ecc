"""Lines, images, sections and spectra against `hamls eval` and closed forms."""

import numpy as np
import pytest
from plot_pixels import Picture, boxes_of, read_rgb, write_table
from scipy.spatial.transform import Rotation

PLAIN = ("--colormap", "sequential", "--dpi", 100, "--width", 160)


def smooth_model(run, folder, domain, bandwidth=4):
    path = folder / "truth.nc"
    run(
        "sample", *domain.split(), "-n", 1, "-L", bandwidth, "-o", folder / "d.csv", "--truth", path
    )
    return path


def evaluate(run, model, positions):
    table = "".join(",".join(map(repr, row)) + "\n" for row in np.transpose(positions).tolist())
    rows = run("eval", model, "--at", "-", input=table).stdout.splitlines()
    return np.loadtxt(rows[1:], delimiter=",")[:, -1]


def cartesian(*angles):
    """From the polar angles and the azimuth, in degrees."""
    *polar, phi = np.radians(np.broadcast_arrays(*angles))
    point = [np.cos(phi), np.sin(phi)]
    for theta in reversed(polar):
        point = [*(x * np.sin(theta) for x in point), np.cos(theta)]
    return point


# The position at shares u and v from the top left of panel k.
LAYOUTS = [
    ("--domain t2", "", 1, lambda u, v, k: (360 * u, 360 - 360 * v)),
    ("--domain t2 --period 2,5", "--center 0,1", 1, lambda u, v, k: (2 * u - 1, 3.5 - 5 * v)),
    ("--domain t2", "--region 100,290,300,70", 1, lambda u, v, k: (100 + 190 * u, 430 - 130 * v)),
    ("--domain t3", "", 6, lambda u, v, k: (360 * u, 360 - 360 * v, 60 * k)),
    ("--domain t4", "--sections 20 --fix 9", 1, lambda u, v, k: (360 * u, 360 - 360 * v, 20, 9)),
    ("--domain so3", "", 6, lambda u, v, k: (360 * u, 180 * v, 60 * k)),
    (
        "--domain so3 --symmetry 32,222",
        "--sections 0,45",
        2,
        lambda u, v, k: (90 * u, 90 * v, 45 * k),
    ),
    ("--domain s3", "", 6, lambda u, v, k: cartesian(15 + 30 * k, 180 * v, 360 * u)),
    (
        "--domain s4",
        "--sections 70 --fix 80",
        1,
        lambda u, v, k: cartesian(80, 70, 180 * v, 360 * u),
    ),
]


@pytest.mark.parametrize(("domain", "view", "panels", "position"), LAYOUTS)
def test_images_and_sections_show_the_models_values(run, tmp_path, domain, view, panels, position):
    model = smooth_model(run, tmp_path, domain)
    u, v = np.random.default_rng(2).uniform(0.05, 0.95, (2, 100))
    positions = np.hstack([np.broadcast_arrays(*position(u, v, k)) for k in range(panels)])
    expected = evaluate(run, model, positions).reshape(panels, -1)
    span = np.ptp(expected)
    low, high = expected.min() - span / 2, expected.max() + span / 2
    run("plot", model, *view.split(), *PLAIN, "--range", f"{low},{high}", "-o", tmp_path / "p.png")
    picture = Picture(tmp_path / "p.png", low, high)
    assert len(picture.panels) == panels
    shown = [picture.values(k, u, v) for k in range(panels)]
    np.testing.assert_allclose(shown, expected, atol=0.06 * span)  # a pixel of the smallest panel


def test_a_rotation_shows_through_its_symmetric_image(run, tmp_path):
    model = smooth_model(run, tmp_path, "--domain so3 --symmetry 222")
    turned = Rotation.from_euler("ZXZ", [100, 30, 62], degrees=True) * Rotation.from_rotvec(
        [np.pi, 0, 0]
    )
    nodes = write_table(tmp_path / "nodes.csv", "qx,qy,qz,qw", *turned.as_quat()[:, None])
    options = ("--coords", "xyzw", "--dot-size", 4, "--range", "-1000,200", *PLAIN)
    run("plot", model, "--nodes", nodes, *options, "-o", tmp_path / "p.png")
    picture = Picture(tmp_path / "p.png")
    spots = [picture.dark_spots(k) for k in range(6)]
    assert [len(found) for found in spots] == [0, 0, 1, 0, 0, 0]
    np.testing.assert_allclose(spots[2][0], [100 / 360, 30 / 90], atol=0.015)


def blue_curve(path):
    """The curve's shares (u, height) in the frame, but for its top right corner."""
    rgb = read_rgb(path)
    rows, columns = max(
        boxes_of(rgb.max(axis=2) < 140, 1000), key=lambda box: box[1].stop - box[1].start
    )
    tick = round(3 * 150 / 72)
    inside = rgb[rows.start : rows.stop - tick, columns.start + tick : columns.stop]
    blue = inside[..., 2] - inside[..., 0] > 80
    height, width = blue.shape
    blue[: height // 8, 3 * width // 4 :] = False
    used = np.flatnonzero(blue.any(axis=0))
    middle = (blue * np.arange(height)[:, None]).sum(axis=0)[used] / blue.sum(axis=0)[used]
    return (used + 0.5) / width, 1 - (middle + 0.5) / height


@pytest.mark.parametrize("domain", ["--domain t1 --period 7", "--domain s1"])
def test_a_line_follows_the_model(run, tmp_path, domain):
    model = smooth_model(run, tmp_path, domain)
    run("plot", model, "--range", "96,106", "--dpi", 150, "-o", tmp_path / "line.png")
    u, height = blue_curve(tmp_path / "line.png")
    expected = evaluate(run, model, [7 * u] if "t1" in domain else cartesian(360 * u))
    assert len(u) > 700
    assert np.ptp(expected) > 1
    np.testing.assert_allclose(96 + 10 * height, expected, atol=0.08)


def test_a_spectrum_of_equal_steps_is_a_straight_line(run, tmp_path):
    rows = [f"{n} {m} {10 ** (-n / 4) * (m == n)} 0\n" for n in range(13) for m in range(n + 1)]
    (tmp_path / "steps.txt").write_text("".join(rows))
    run("convert", tmp_path / "steps.txt", tmp_path / "steps.nc", "--from", "shtools")
    options = ("--show", "spectrum", "--range", "1e-7,10", "--dpi", 150)
    run("plot", tmp_path / "steps.nc", *options, "-o", tmp_path / "power.png")
    u, height = blue_curve(tmp_path / "power.png")
    degree = 12 * (1.03 * u - 0.015)
    np.testing.assert_allclose(8 * height - 7, -degree / 2, atol=0.08)


@pytest.mark.parametrize(
    ("options", "part", "ends"),
    [
        ("--field 3", np.abs, (0, 4)),
        ("--field b_im --part re", np.real, (-4, 4)),
        ("--field b_re --part im", np.imag, (-4, 4)),
        ("--field 4 --part phase", lambda z: np.angle(z, deg=True), (-90, 90)),
    ],
)
def test_each_part_of_a_complex_field(run, tmp_path, options, part, ends):
    def field(x, y):
        return 2 + np.exp(1j * np.radians(x)) + 0.5j * np.cos(np.radians(y))

    x, y = np.random.default_rng(3).uniform(0, 360, (2, 1500))
    z = field(x, y)
    table = write_table(tmp_path / "z.csv", "x,y,a_re,a_im,b_re,b_im", x, y, x, y, z.real, z.imag)
    run("fit", table, "--domain", "t2", "--complex", "-L", 3, "-o", tmp_path / "z.nc")
    bounds = ("--range", f"{ends[0]},{ends[1]}")
    run("plot", tmp_path / "z.nc", *options.split(), *bounds, *PLAIN, "-o", tmp_path / "z.png")
    u, v = np.random.default_rng(4).uniform(0.05, 0.95, (2, 100))
    shown = Picture(tmp_path / "z.png", *ends).values(0, u, v)
    np.testing.assert_allclose(shown, part(field(360 * u, 360 - 360 * v)), atol=np.ptp(ends) / 70)
