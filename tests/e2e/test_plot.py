"""The plotter: its command line, and what the page of a run really draws."""
import io
import shutil

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure
from milldyn.plot import draw, main, page, result, units
from plotting import plot, plotter

pytestmark = pytest.mark.not_sanitized

TITLE = '=A1 $x^$ \\ "quoted" <b>&_\u00e9'


@pytest.fixture(scope="module")
def chatter(module_milldyn, cases):
    typed = TITLE.replace("\\", "\\\\").replace('"', '\\"') + "\\nsecond\\x01line"
    return module_milldyn.result("run", cases / "vibration-chatter.cfg", "--set", f'title="{typed}"', "--set",
                                 "simulation.revolutions=80", name="_a$b$.h5")


@pytest.fixture(scope="module")
def rigid(module_milldyn, cases):
    return module_milldyn.result("run", cases / "roughness-runout.cfg", name="rigid.h5")


def panels(*paths):
    """By title, drawn but not rendered."""
    chosen, results = page.choose([result.Result(path) for path in paths], None)
    with page.look(results):
        figure = page.draw_sheet(chosen, results)
    return {axes.get_title("left")[4:]: axes for axes in figure.axes}


def marked(axes, marker):
    return [x for line in axes.lines if line.get_marker() == marker for x in line.get_xdata()]


def test_a_recommendation_is_drawn_with_its_bounds(milldyn, configs):
    path = milldyn.result("recommend", configs / "shop-job.cfg", "--set", "recommend.width_mm=3")
    width = panels(path)["Width"]
    assert width.patches[0].get_height() == 3
    assert width.get_xticklabels()[0].get_text() == "roughing\n(case)"
    assert "the dynamics are assumed, not measured" in plot(path)


def test_a_users_text_stays_text_in_an_overlay(chatter, rigid):
    words = plot(chatter, rigid)
    assert TITLE in words and "second line" in words
    assert "_a$b$:  chatter at 93" in words and "rigid:  chatter not assessed" in words


def test_the_page_shows_the_results_own_figures(chatter):
    drawn = panels(chatter)
    spectrum = drawn["Deflection spectrum"]
    assert marked(spectrum, "v") == [pytest.approx(922)]
    assert marked(spectrum, "|")[:2] == pytest.approx([1000 / 3, 2000 / 3])
    with h5py.File(chatter) as file:
        assert marked(spectrum, "*") == [file["summary/chatter_frequency_hz"][()]]
        curve, samples = drawn["Deflection along X"].lines
        assert np.ptp(curve.get_ydata()) == np.ptp(file["trace/displacement_x"])
        assert sorted(samples.get_ydata()) == sorted(file["samples/displacement_x"])
        assert [bar.get_height() for bar in drawn["Load per tooth"].patches] == list(
            file["summary/tooth_force_max_n"])


def test_the_chips_tile_one_revolutions_layer(rigid):
    chips = panels(rigid)["Edges and chips in section"].collections[0]
    outlines = [path.vertices.T for path in chips.get_paths()]
    area = sum(abs(r @ np.roll(z, 1) - z @ np.roll(r, 1)) / 2 for r, z in outlines)
    with h5py.File(rigid) as file:
        assert area == pytest.approx(file["summary/feed_per_rev_mm"][()] * file["stock/top"][0], rel=0.02)


def test_every_axis_has_a_name_and_a_unit(chatter, rigid):
    for title, axes in {**panels(chatter), **panels(rigid)}.items():
        assert axes.get_ylabel().endswith(")"), title
        assert axes.get_xlabel().endswith(")") or axes.get_xlabel() == "tooth", title


def test_a_spiral_shows_as_its_arms(milldyn, cases):
    path = milldyn.result("run", cases / "force-spiral.cfg")
    title, axes = next(iter(panels(path).items()))
    times = float(title.split("×")[1])
    drawn = np.hypot(*axes.collections[0].get_offsets().T)
    with h5py.File(path) as file:
        radius = file["teeth/radius"][:]
    assert np.ptp(drawn) > 0.4 * radius.max()
    assert drawn.tolist() == pytest.approx(radius.max() - times * (radius.max() - radius))
    assert len([line for line in axes.lines if len(line.get_xdata()) > 1]) == 2


def test_another_system_of_units_changes_ticks_labels_and_words(rigid, monkeypatch):
    monkeypatch.setattr(units, "system_of", lambda result: {"N": ("kN", 0.001), "mm": ("cm", 0.1)})
    assert main.main([str(rigid), "-o", str(rigid.with_suffix(".svg"))]) == 0
    with h5py.File(rigid) as file:
        assert f"depth {file['stock/top'][0] / 10:.3g} cm" in rigid.with_suffix(".svg").read_text()
    axis = panels(rigid)["Load per tooth"].yaxis
    ticks = axis.get_majorticklocs()
    assert axis.get_label_text() == "greatest force (kN)"
    assert list(map(float, axis.get_major_formatter().format_ticks(ticks))) == pytest.approx(ticks / 1000)


def test_a_million_samples_are_thinned_and_keep_their_peaks(chatter, tmp_path):
    path = shutil.copy(chatter, tmp_path / "long.h5")
    count = draw.BLOCK + 12345
    values = np.sin(np.arange(count))
    values[[777, count - 5]] = 9, -7
    with h5py.File(path, "r+") as file:
        for name, new in (("time", np.arange(count)), ("displacement_x", values)):
            del file["trace"][name]
            file["trace"][name] = new
    time, drawn = panels(path)["Deflection along X"].lines[0].get_data()
    assert len(time) < 4000 and np.all(np.diff(time) > 0)
    assert (time[drawn.argmax()], drawn.max(), time[drawn.argmin()], drawn.min()) == (777, 9, count - 5, -7)


def test_png_by_default_and_pdf_by_name(rigid, tmp_path):
    assert main.main([str(rigid), "--dpi", "30"]) == 0
    assert rigid.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
    assert main.main([str(rigid), "-o", str(tmp_path / "new" / "a.PDF")]) == 0
    assert (tmp_path / "new" / "a.PDF").read_bytes().startswith(b"%PDF")


def spoil_attribute(name, value):
    def spoil(path):
        with h5py.File(path, "r+") as file:
            file.attrs[name] = value

    return spoil


def spoil_compressed_array(path):
    with h5py.File(path, "r+") as file:
        values = file.pop("teeth/force_x")[()]
        chunk = file.create_dataset("teeth/force_x", data=values, compression="gzip").id.get_chunk_info(0)
    with open(path, "r+b") as raw:
        raw.seek(chunk.byte_offset)
        raw.write(bytes(chunk.size))


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize("spoil, words, message", [
    (lambda path: path.unlink(), [], "No such file"),
    (lambda path: path.write_text("cut = {};"), [], "not an HDF5 file"),
    (lambda path: path.write_bytes(path.read_bytes()[:9000]), [], "cut off"),
    (flip_a_bit, [], "by its checksum"),
    (spoil_compressed_array, [], "damaged"),
    (spoil_attribute("program", "other"), [], "not a milldyn result"),
    (spoil_attribute("format_version", 2), [], "newer milldyn"),
    (spoil_attribute("kind", "new"), [], "there is no page 'new'"),
    (lambda path: None, ["--page", "fit-forces"], "is one of run; pages for"),
    (lambda path: None, ["--key", "ra_um"], "no such choice")])
def test_refusals_leave_an_earlier_picture_alone(rigid, tmp_path, capsys, spoil, words, message):
    path = shutil.copy(rigid, tmp_path / "a.h5")
    spoil(path)
    (tmp_path / "a.png").write_text("earlier")
    assert main.main([str(path), *words]) == 2
    assert message in capsys.readouterr().err
    assert (tmp_path / "a.png").read_text() == "earlier"


def test_the_result_cannot_be_named_as_the_picture(rigid):
    assert "ends in .png, .svg or .pdf" in plotter(rigid, "-o", rigid, status=2).stderr


@pytest.mark.parametrize("ending", ["png", "svg", "pdf"])
def test_only_a_plot_is_replaced_without_force(tmp_path, ending):
    plotted, path = io.BytesIO(), tmp_path / f"mine.{ending}"
    Figure((1, 1)).savefig(plotted, format=ending, metadata=main.METADATA[ending])
    path.write_text("<svg>a drawing</svg>")
    with pytest.raises(result.Refusal, match="--force"):
        main.save(plotted.getvalue(), path)
    assert path.read_text() == "<svg>a drawing</svg>"
    main.save(plotted.getvalue(), path, force=True)
    main.save(b"a later plot", path)
    assert path.read_text() == "a later plot"
