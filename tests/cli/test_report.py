"""The report, as a browser shows it."""

import csv
import json
import math
import os
import shlex
import signal
import time

import pytest
from browser import Browser

# Then one browser serves them all, however the tests are spread over processes.
pytestmark = pytest.mark.xdist_group("browser")

RIPPLE = ("--plugin", "ripple.so", "--seed", 1)
CHARTS = """Object.fromEntries(Object.values(Chart.instances).map(chart => [chart.canvas.ariaLabel,
    Object.fromEntries(chart.data.datasets.map(set => [set.label, set.data]))]))"""
INKED = """[...document.querySelectorAll('canvas')].map(canvas => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
    copy.drawImage(canvas, 0, 0);
    return copy.getImageData(0, 0, canvas.width, canvas.height).data
        .some((red, at, all) => at % 4 == 0 && Math.abs(red - all[at + 2]) > 60);
})"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    started = Browser(tmp_path_factory.mktemp("profile"))
    yield started
    started.close()


@pytest.fixture
def show(clmhost, browser):
    """Opens the report of a folder, and gives its text. The page must ask for nothing else."""
    def show(folder="out"):
        page = clmhost.folder / clmhost("report", folder).stdout.rstrip("\n")
        browser.open(page)
        asked = {event["request"]["url"] for event in browser.told("Network.requestWillBeSent")}
        assert asked - {"data:,"} == {page.as_uri()} and browser.complaints() == []
        text = browser.evaluate("document.body.innerText")
        assert "undefined" not in text and "null" not in text
        return text
    return show


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def pictures(clmhost):
    return json.loads((clmhost.folder / "out" / "pictures.json").read_text())["pictures"]


def press(browser, label):
    browser.evaluate(f"""[...document.querySelectorAll('button')]
        .filter(one => one.textContent == '{label}').forEach(one => one.click())""")


def test_a_finished_search_is_told_and_plotted(clmhost, browser, show):
    result = clmhost.json(*RIPPLE, "--seed", 2**64 - 1, "--out", "out", search__method="clm",
                          clm__intervals=20, stop__rounds=2)
    text = show()
    assert f"energy in {result['nfev']:,} evaluations is {result['fun']:.6f}" in text
    assert f"seed {2**64 - 1}" in text and "intervals = 20" in text
    rows = browser.evaluate("""[...document.querySelector('tbody:has(.dot)').rows]
        .map(row => row.innerText)""")
    assert len(rows) == len(result["minima"])
    for row, minimum in zip(rows, result["minima"]):
        assert float(row.split()[0]) == pytest.approx(minimum["fun"], abs=1e-6)
        assert row.split()[-1] == f"{minimum['times_found']}×"

    charts, ring = browser.evaluate(CHARTS), table(clmhost.folder / "out" / "ring.csv")
    assert charts["Best energy so far"]["best"][-1]["value"] == result["fun"]
    assert charts["Best energy so far"][result["found_by"]]
    for title, column in [("Energies of the members", "mean"), ("Synchronization", "spread"),
                          ("Coupling", "gamma"), ("Step size", "eta")]:
        curve = charts[title].get("mean") or charts[title].popitem()[1]
        assert [(point["x"], point["value"]) for point in curve] == [
            (int(row["interval"]), float(row[column])) for row in ring]
    for label in ("whole run", "log", "linear", "longest round"):
        press(browser, label)
        assert browser.evaluate(INKED) == [True] * 5 and browser.complaints() == []


@pytest.mark.parametrize("offset", [0, 1e12, -1e12])
def test_late_gains_after_a_huge_fall_are_seen_and_marked(clmhost, browser, show, offset):
    gains = {6: 1.4e9, 38: 2.5e8, 70: 1.6e7, 102: 1.1e7, 134: 6.4e6, 166: 402e3, 17112: 310e3,
             19386: 284e3, 36130: 171e3, 37274: 60e3}
    rows = [*gains.items(), (44878, 60e3 - 1e-8), (268926, 60e3 - 1e-8)]
    clmhost(*RIPPLE, "--out", "out", stop__max_evaluations=10)
    clmhost.write("out/trace.csv", "nfev,best,found_by\n" + "".join(
        f"{nfev},{best + offset!r},hopping\n" for nfev, best in rows))
    show()
    dots = browser.evaluate("""(({data, scales}) => data.datasets[1].data
        .map(dot => [dot.x, scales.y.getPixelForValue(dot.y)]))(Chart.instances[0])""")
    assert [nfev for nfev, _ in dots] == list(gains)
    pixels = dict(dots)
    assert pixels[37274] - pixels[36130] > 10 and pixels[36130] - pixels[166] > 10


def test_the_page_tells_a_points_starts_from_its_energys_and_shows_the_point(clmhost, show):
    result = clmhost.json("--plugin", "four_hooks", "--seed", 1, "--out", "out")
    text, own = show(), result["minima"][0]["times_found"]
    assert f"{result['times_found']} independent starts at several points." in text
    assert f"and {own} of them the first row's point" in text and text.count("\tequal\t") == 1
    assert all(f"x[{at}] {value:.9g}" in text for at, value in enumerate(result["x"]))


HEADINGS = "[...document.querySelectorAll('h2, h3')].map(one => one.textContent)"


def test_the_answer_leads_and_a_ring_that_found_nothing_is_not_shown(clmhost, browser, show):
    result = clmhost.json(*RIPPLE, "--out", "out", search__method="clm", clm__intervals=20,
                          stop__rounds=1)
    show()
    assert "The coupled minimizers" in browser.evaluate(HEADINGS)
    minima = [{**minimum, "found_by": "hopping"} for minimum in result["minima"]]
    clmhost.write("out/result.json", json.dumps({
        **result, "method": "auto", "found_by": "hopping", "minima": minima, "figures": {"k": 2}}))
    show()
    assert browser.evaluate(HEADINGS) == [
        "Figures", "Best point", "The search", "Lowest distinct minima", "Best energy so far",
        "Cost", "Settings"]


def test_a_network_leads_with_its_error_and_a_saved_one_shows_no_search(clmhost, browser, show):
    result = clmhost.json("--plugin", "mlp", "--seed", 1, "--out", "out", stop__max_evaluations=99)
    text = show()
    assert text.index(f"test error is {result['figures']['test_rmse']:.4g}") < text.index("energy")
    assert browser.evaluate(HEADINGS)[:3] == ["The network's fit", "Figures", "The search"]
    clmhost("--plugin", "mlp", "--out", "later", problem__model="out/weights.csv",
            problem__test=clmhost.write("t.csv", "u,d\n0.5,0.4\n1,0.9\n"))
    assert "lowest energy" not in show("later")
    assert browser.evaluate(HEADINGS) == ["The network's fit", "Figures", "Settings"]


def test_close_minima_get_more_digits(clmhost, show):
    result = clmhost.json(*RIPPLE, "--out", "out", stop__max_evaluations=10)
    minima = [{**result["minima"][0], "fun": fun} for fun in (5.00000001, 5.00000003)]
    clmhost.write("out/result.json", json.dumps({**result, "fun": 5.00000001, "minima": minima}))
    text = show()
    assert "is 5.00000001," in text and "5.00000003" in text


def test_the_command_on_the_page_repeats_the_run(clmhost, browser, show):
    first = clmhost.json("--plugin", "ripple", "--out", "it's $HOME", stop__max_evaluations=900)
    show("it's $HOME")
    command = shlex.split(browser.evaluate("document.querySelector('.command').textContent"))
    assert command[0] == "clmhost" and clmhost.json(*command[1:])["x"] == first["x"]


def test_a_search_is_shown_running_then_killed_then_stopped(clmhost, show):
    command = (*RIPPLE, "--out", "out", "--resume", "--threads", 1)
    clmhost.env["RIPPLE_MICROSECONDS"] = "100"
    with clmhost.start(*command, stop__max_evaluations=1e9,
                       output__checkpoint_seconds=0.05) as process:
        try:
            while process.poll() is None and not (clmhost.folder / "out" / "result.json").exists():
                time.sleep(0.01)
            assert "The search is running" in show()
        finally:
            process.kill()
    assert "The search was cut off" in show()
    clmhost.env.update(RIPPLE_MISHAP=str(int(signal.SIGTERM)), RIPPLE_MISHAP_AT="50")
    clmhost(*command, status=143, stop__max_evaluations=1e9)
    text = show()
    assert "The search was stopped. The lowest energy" in text and "--resume" in text


def test_a_search_with_little_or_nothing_to_show_has_a_page(clmhost, show):
    clmhost(*RIPPLE, "--out", "brief", stop__max_evaluations=1)
    assert "in 1 evaluation is" in show("brief")
    clmhost(*RIPPLE, "--out", "failed", status=1, problem__centre=1e200, stop__max_evaluations=50)
    assert "The search failed: no finite energy" in show("failed")
    clmhost.env.update(RIPPLE_MISHAP="abort", RIPPLE_MISHAP_AT="1")
    clmhost(*RIPPLE, "--out", "crashed", status=1)
    assert "has saved no finite energy yet" in show("crashed")


def test_words_from_users_and_plugins_stay_text(clmhost, browser, show):
    words = "</script><!--<script><u id=mine>&amp; \"@@facts@@\" \\ σ\u2028"
    folder = "<u id=mine>"
    clmhost("--plugin", "painter", "--out", folder, problem__words=f"{words}.", stop__rounds=1)
    path = clmhost.folder / folder / "result.json"
    result = json.loads(path.read_text())
    path.write_text(json.dumps({**result, "warnings": [words]}))
    assert "3 pictures from the plugin: malformed" in show(folder)
    texts = browser.evaluate("[...document.querySelectorAll('h3, td, li')].map(e => e.textContent)")
    assert texts.count(f"{words}.") == 4 and "café" in browser.evaluate(CHARTS)[f"{words}."]
    assert browser.evaluate("document.querySelectorAll('u, i').length") == 0
    path.write_text(json.dumps({**result, "success": False, "message": words}))
    show(folder)
    assert browser.evaluate("document.querySelector('h1').textContent").endswith(f": {words}.")


def test_the_thirteen_atom_icosahedron_turns_under_the_mouse(clmhost, browser, show):
    clmhost("--plugin", "ljcluster", "--seed", 1, "--out", "out", problem__atoms=13,
            stop__target=-44.326801)
    [scene] = pictures(clmhost)
    assert sorted(scene["values"]) == [6] * 12 + [12] and len(scene["sticks"]) == 2 * (30 + 12)
    show()
    canvas = "document.querySelector('.scene')"
    box = browser.evaluate(f"{canvas}.getBoundingClientRect().toJSON()")
    here, there = (box["x"] + 100, box["y"] + 100), (box["x"] + 160, box["y"] + 130)
    views = []
    for end in (here, here, there):
        browser.drag(here, end)
        views.append(browser.evaluate(f"{canvas}.toDataURL()"))
    assert views[0] == views[1] != views[2] and all(browser.evaluate(INKED))


def test_a_plot_is_saved_at_three_times_its_size(clmhost, browser, show):
    clmhost("--plugin", "painter", "--out", "out", stop__rounds=1)
    show()
    sizes = browser.evaluate("""[...document.querySelectorAll('.card:has(canvas)')].map(card => {
        const canvas = card.querySelector('canvas');
        let saved;
        HTMLAnchorElement.prototype.click = function() {
            saved = atob(this.href.split(',')[1].slice(0, 32));
        };
        card.querySelector('.heading > button').click();
        return [saved.charCodeAt(18) * 256 + saved.charCodeAt(19), canvas.width];
    })""")
    assert len(sizes) >= 4 and all(abs(saved - 3 * shown) <= 3 for saved, shown in sizes)


def test_the_fit_of_a_curve_agrees_with_the_fit_file(clmhost, browser, show):
    clmhost("--plugin", "mlp", "--seed", 1, "--out", "out", problem__decay=0.1,
            stop__max_evaluations=2000)
    series = {one["name"]: one for one in pictures(clmhost)[0]["series"]}
    first = table(clmhost.folder / "out" / "fit.csv")[0]
    assert series["best"]["x"][0] == series["training"]["x"][0] == pytest.approx(-math.pi)
    assert series["best"]["y"][0] == pytest.approx(float(first["prediction"]))
    width = series["spread"]["upper"][0] - series["spread"]["y"][0]
    assert width == pytest.approx(2 * float(first["ensemble_spread"]))
    show()
    assert len(browser.evaluate(CHARTS)["The network's fit"]["training"]) == 20


def test_a_fit_with_many_inputs_and_rows_is_a_sample_against_its_target(clmhost):
    rows = "".join(f"{i % 7},{i % 11},{i % 7 + i % 11}\n" for i in range(2000))
    clmhost("--plugin", "mlp", "--seed", 1, "--out", "out", problem__decay=0, problem__hidden=2,
            problem__data=clmhost.write("a.csv", "a,b,<sum>\n" + rows), stop__max_evaluations=100)
    [plot] = pictures(clmhost)
    dots = plot["series"][-1]
    fitted = {(float(row["<sum>"]), float(row["prediction"]))
              for row in table(clmhost.folder / "out" / "fit.csv") if row["set"] == "test"}
    assert plot["x_label"] == "<sum>" and len(dots["x"]) == 400
    assert set(zip(dots["x"], dots["y"])) <= fitted


def test_the_page_does_not_grow_with_the_problem(clmhost, show):
    conf = clmhost.write("a.ini", "[problem]\ndimension = 20000\ncentre = " + "1.0625, " * 20000)
    clmhost(*RIPPLE, "--conf", conf, "--out", "out", search__method="multistart", search__teams=1,
            stop__max_evaluations=5)
    text = show()
    assert " ..." in text and "The first 120 of 20,000 variables" in text
    assert (clmhost.folder / "out" / "report.html").stat().st_size < 300_000


@pytest.mark.parametrize("text, words", [
    ('{"format": 1, "fun"', "damaged"), ("[]", "damaged"), ('{"format": 2}', "newer")])
def test_a_damaged_result_is_refused_and_the_old_report_stays(clmhost, text, words):
    clmhost(*RIPPLE, "--out", "out", stop__max_evaluations=10)
    page = clmhost.folder / clmhost("report", "out/").stdout.strip()
    before = page.read_bytes()
    clmhost.write("out/result.json", text)
    message = clmhost.refusal("report", "out")
    assert "out/result.json" in message and words in message and page.read_bytes() == before


def test_a_folder_without_a_run_is_refused(clmhost):
    assert "No such file" in clmhost.refusal("report", "absent")
    assert "holds no run" in clmhost.refusal("report", ".")
    assert "DIR is missing" in clmhost.refusal("report")
    assert os.listdir(clmhost.folder) == []
