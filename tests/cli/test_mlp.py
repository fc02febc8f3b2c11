"""mlp.so on tables: what it reads, what it learns and what it writes."""

import csv
import math
import random
import statistics
import zlib

import pytest
from conftest import ROOT

MLP = ("--plugin", "mlp.so", "--seed", 1, "--threads", 1)
NOISE = 0.1
SMALL = dict(problem__hidden=3, problem__decay=0.01)
ONE_CALL = dict(SMALL, stop__max_evaluations=1)


def truth(a, b):
    return 50 + math.sin(a / 1000) + b * b


def samples(count, seed=1):
    """Rows of a, b and y, with a in quite other units than b."""
    draw = random.Random(seed)
    points = [(draw.uniform(-2000, 2000), draw.uniform(-1, 1)) for _ in range(count)]
    return [(a, b, truth(a, b) + draw.gauss(0, NOISE)) for a, b in points]


def table(rows, header="a,b,y"):
    return "".join(",".join(map(str, row)) + "\n" for row in ([[header]] if header else []) + rows)


def read(clmhost, name):
    with open(clmhost.folder / "out" / name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def rmse(errors):
    return math.sqrt(statistics.mean(error * error for error in errors))


@pytest.fixture
def data(clmhost):
    return clmhost.write("data.csv", table(samples(150)))


def test_a_table_and_nothing_else_soon_gives_a_model_as_good_as_the_noise(clmhost, data):
    result = clmhost.json(*MLP, problem__data=data)
    figures = result["figures"]
    assert (figures["train_rows"], figures["test_rows"]) == (120, 30)
    assert figures["test_rmse"] < 1.4 * NOISE and result["nfev"] < 100_000


def test_pure_noise_is_not_learned_unless_the_decay_is_off(clmhost):
    draw = random.Random(1)
    noise = clmhost.write("noise.csv", table(
        [[draw.gauss(0, 1) for _ in range(6)] for _ in range(60)], header=None))
    assert clmhost.json(*MLP, problem__data=noise)["figures"]["train_rmse"] > 0.7
    assert clmhost.json(*MLP, problem__data=noise, problem__decay=0,
                        stop__max_evaluations=30_000)["figures"]["train_rmse"] < 0.1


def test_a_ring_with_no_settings_does_not_turn_stiff(clmhost):
    result = clmhost.json(*MLP, problem__decay=0, search__method="clm", stop__rounds=1,
                          stop__max_evaluations=60_000)
    assert result["status"] == "rounds"


def test_the_users_rule_for_stopping_replaces_the_plugins(clmhost):
    assert clmhost.json(*MLP, **SMALL)["status"] == "rounds"
    assert clmhost.json(*MLP, **SMALL, stop__max_evaluations=30_000)["nfev"] == 30_000
    assert "stop.rounds = " in clmhost("describe", "--plugin", "mlp.so").stdout


def test_the_written_weights_give_the_written_predictions_and_errors(clmhost, data):
    fresh = clmhost.write("new.csv", table([(b, a) for a, b, _ in samples(70, seed=2)], "B,A"))
    result = clmhost.json(*MLP, "--out", "out", problem__data=data, problem__predict=fresh, **SMALL)
    units = [{key: float(row[key]) for key in row} for row in read(clmhost, "weights.csv")]
    fit, predictions = read(clmhost, "fit.csv"), read(clmhost, "predictions.csv")
    assert sorted(int(row["row"]) for row in fit) == list(range(1, 151))
    assert [float(row["a"]) for row in predictions] == [a for a, _, _ in samples(70, seed=2)]
    for row in fit + predictions:
        assert float(row["prediction"]) == pytest.approx(sum(
            unit["offset"] + unit["output_weight"] * math.tanh(
                unit["a"] * float(row["a"]) + unit["b"] * float(row["b"]) + unit["bias"])
            for unit in units), abs=1e-9)
    for part in ("train", "test"):
        assert result["figures"][f"{part}_rmse"] == pytest.approx(rmse(
            float(row["prediction"]) - float(row["y"]) for row in fit if row["set"] == part))


def test_the_mean_and_the_spread_are_those_of_the_members(clmhost):
    clmhost(*MLP, "--out", "out", problem__hidden=2, problem__scale="no", problem__samples=70,
            search__method="clm", search__polish="no", clm__intervals=1, stop__rounds=1)
    lines = (clmhost.folder / "out" / "members.csv").read_text().splitlines()
    members = [[float(cell) for cell in line.split(",")] for line in lines]
    for row in read(clmhost, "fit.csv"):
        outputs = [sum(m[k] * math.tanh(m[2 + k] * float(row["u"]) + m[4 + k]) for k in (0, 1))
                   for m in members]
        assert float(row["ensemble_mean"]) == pytest.approx(statistics.fmean(outputs), abs=1e-9)
        assert float(row["ensemble_spread"]) == pytest.approx(statistics.pstdev(outputs))


@pytest.mark.parametrize("header, fresh", [
    ("a,b,y", "note,B,a\nfirst,0.5,500\n"), ("-a,bias,y", "-a,bias\n500,0.5\n"),
    (None, "500,0.5\n")])
def test_a_saved_model_predicts_the_same_without_its_table(clmhost, header, fresh):
    keys = dict(problem__predict=clmhost.write("new.csv", fresh))
    data = clmhost.write("data.csv", table(samples(150), header))
    clmhost(*MLP, "--out", "out", problem__data=data, **keys, **SMALL)
    expected = float(read(clmhost, "predictions.csv")[0]["prediction"])
    assert expected == pytest.approx(truth(500, 0.5), abs=2 * NOISE)
    (clmhost.folder / "out").rename(clmhost.folder / "model")
    (clmhost.folder / "data.csv").unlink()
    clmhost("--plugin", "mlp.so", "--threads", 2, "--out", "out",
            problem__model="model/weights.csv", **keys)
    [later] = read(clmhost, "predictions.csv")
    assert float(later["prediction"]) == pytest.approx(expected, rel=1e-12)


WEIGHTS = "format,unit,offset,output_weight,a,bias\n1,1,5,2,3,4\n"


@pytest.mark.parametrize("weights, fresh, keys, words", [
    (WEIGHTS.replace("\n1,", "\n2,"), "a\n1\n", {}, "has format 2"),
    (WEIGHTS + "1,3,0,2,3,4\n", "a\n1\n", {}, "unit 2 is missing"),
    ("a,y\n1,2\n", "a\n1\n", {}, "is not the weights.csv"),
    (WEIGHTS, "b\n1\n", {}, 'no column "a"'),
    (WEIGHTS, "1\n", {}, "needs a header"),
    (WEIGHTS, "a\n1\n", dict(problem__data="new.csv"), '"data" is for training'),
], ids=range(6))
def test_a_saved_model_that_may_mislead_is_refused(clmhost, weights, fresh, keys, words):
    assert words in clmhost.refusal(*MLP, problem__model=clmhost.write("w.csv", weights),
                                    problem__predict=clmhost.write("new.csv", fresh), **keys)


def test_a_saved_model_is_read_in_any_letter_case(clmhost):
    clmhost(*MLP, "--out", "out", problem__model=clmhost.write("w.csv", WEIGHTS.upper()),
            problem__predict=clmhost.write("new.csv", "a\n-1\n"))
    [row] = read(clmhost, "predictions.csv")
    assert float(row["prediction"]) == pytest.approx(5 + 2 * math.tanh(3 * -1 + 4))


def test_a_test_file_leaves_every_row_to_training(clmhost, data):
    test = clmhost.write("test.csv", table([row[::-1] for row in samples(40, seed=2)], "y,b,a"))
    figures = clmhost.json(*MLP, problem__data=data, problem__test=test, **SMALL)["figures"]
    assert (figures["train_rows"], figures["test_rows"]) == (150, 40)
    assert figures["test_rmse"] < 2 * NOISE


@pytest.mark.parametrize("keys, trained", [({}, 20_000), (dict(problem__holdout=0), 30_000)])
def test_of_a_long_table_only_enough_rows_train_unless_the_user_says(clmhost, keys, trained):
    long = clmhost.write("long.csv", table([(k % 7, k % 5) for k in range(30_000)], None))
    figures = clmhost.json(*MLP, problem__data=long, **keys, **ONE_CALL)["figures"]
    assert (figures["train_rows"], figures["test_rows"]) == (trained, 30_000 - trained)


def test_all_threads_share_one_reading_of_the_table(clmhost, data):
    """A pipe can be read only once."""
    one, several = (clmhost.shell(
        f"clmhost --plugin mlp.so --seed 1 --threads {threads} --set problem.hidden=2 "
        f"--set problem.data=<(cat {data}) | grep -E 'energy|rmse'") for threads in (1, 3))
    assert "test_rmse" in one and several == one


def test_networks_that_differ_only_in_the_order_of_units_are_one_minimum(clmhost):
    result = clmhost.json(*MLP, problem__hidden=2, problem__decay=0.1, search__tolerance=0,
                          search__method="multistart", stop__rounds=4)
    energies = [round(minimum["fun"], 7) for minimum in result["minima"]]
    assert len(set(energies)) == len(energies) and result["times_found"] > 4


ROWS = samples(12)
CLEAN = table(ROWS, "Größe,b,y")
REMARKS = table([(y, f"no. {k}", a, b) for k, (a, b, y) in enumerate(ROWS)], "y,note,a,b")


@pytest.mark.parametrize("text, encoding, keys", [
    (CLEAN, "utf-8-sig", dict(problem__inputs="Größe, B")),
    (CLEAN.replace(",", "\t").replace("\n", "\r\n"), "utf-16", dict(problem__inputs="Größe,2")),
    ("Messung 3;;\n;;\n" + CLEAN.replace(",", ";").replace(".", ","), "cp1252",
     dict(problem__inputs="Größe,b")),
    (table(ROWS, None).replace(",", "  ").replace("\n", "\n\n"), "ascii", {}),
    (REMARKS, "ascii", dict(problem__target="Y", problem__ignore="note")),
    (REMARKS, "ascii", dict(problem__target=1, problem__inputs="a,b")),
], ids=["bom", "utf-16", "german", "spaces", "ignore", "inputs"])
def test_a_table_saved_another_way_gives_the_clean_result(clmhost, text, encoding, keys):
    clean = clmhost.json(*MLP, problem__data=clmhost.write("a.csv", CLEAN), **ONE_CALL)
    other = clmhost.json(*MLP, problem__data=clmhost.write("b.csv", text, encoding), **keys,
                         **ONE_CALL)
    assert (other["fun"], other["figures"]) == (clean["fun"], clean["figures"])


@pytest.mark.parametrize("text, keys, words", [
    ("a,y\n1,\n,2\n", {}, "every row lacks a value: row 2 (y), row 3 (a)"),
    ("a,y\n1,2\n1O,3\n4,5 kg\n", {}, '"1O" is not a number; row 4, column 2 (y): "5 kg"'),
    ("a,y\n5%,2\n5%,3\n7%,1\n", {}, '"5%" is not a number'),
    ("a,kind\n1,oak\n2,elm\n", {}, 'the last column "kind", is text'),
    ("a,y\n1,2\n", dict(problem__target="z"), 'no column "z"; its columns are "a", "y"'),
    ("a,y\n1,2\n", dict(problem__inputs="y"), 'column "y" is the target'),
    ("a,y\n1,2\n", dict(problem__inputs="a,1"), 'lists column "1" twice'),
    ("a,y\n1,2\n", dict(problem__ignore="a"), "leaves no input"),
    ("y\n1\n2\n", {}, "has one column"),
    ("id,y\nS0,1\nS1,2\n", {}, "has no input"),
], ids=range(10))
def test_a_table_that_cannot_be_learned_is_refused_with_the_cause(clmhost, text, keys, words):
    assert words in clmhost.refusal(*MLP, problem__data=clmhost.write("t.csv", text), **keys)


@pytest.mark.parametrize("rows", [[(1, 2, 3)], [(1, 5, 3), (2, 5, 3), (4, 5, 3)]])
def test_a_constant_target_is_predicted_exactly(clmhost, rows):
    figures = clmhost.json(*MLP, problem__data=clmhost.write("t.csv", table(rows)))["figures"]
    assert figures["train_rmse"] == 0


def test_the_names_of_columns_stay_text_in_every_file(clmhost):
    data = clmhost.write("t.csv", table(ROWS, '=1+A1,"b, ""c""\nd",@y'))
    clmhost(*MLP, "--out", "out", problem__data=data, problem__predict=data, **ONE_CALL)
    for name in ("fit.csv", "predictions.csv", "weights.csv"):
        assert {"'=1+A1", 'b, "c"\nd'} < set(read(clmhost, name)[0])
    assert "'@y" in read(clmhost, "fit.csv")[0]


def test_the_default_run_finds_the_sine(clmhost):
    """A straight line misses it by 0.44."""
    result = clmhost.json(*MLP)
    assert result["figures"]["test_rmse"] < 0.25 and "test error is" in result["headline"]


def test_incomplete_rows_are_counted_and_change_nothing_else(clmhost):
    gaps = [(1, "", 3), *ROWS[:5], ("NA", 2, 3), (1, 2, "#N/A"), *ROWS[5:]]
    clean, other = (clmhost.json(*MLP, problem__data=clmhost.write("t.csv", table(rows)),
                                 **ONE_CALL) for rows in (ROWS, gaps))
    assert (other["fun"], other["figures"]) == (clean["fun"], clean["figures"])
    assert ("3 of 15 rows are incomplete and left out: row 2 (b), row 8 (a), row 9 (y)"
            in other["warnings"][0])


EFFECTS = {"Pt": 5, "Ni, old": -3, "None": 0}
CATALYSTS = table([(f"S{k}", k % 7, f'"{name}"', k % 7 + effect)
                   for k, (name, effect) in enumerate(20 * list(EFFECTS.items()))], "id,t,metal,y")


def test_categories_are_learned_saved_and_predicted_beside_the_ids(clmhost):
    fresh = 'metal,id,t\npt,007,2\n"Ni, old",#8,4\nAu,c,1\nPt,d,\nNone,e,3\n'
    keys = dict(problem__predict=clmhost.write("new.csv", fresh))
    data = clmhost.write("t.csv", CATALYSTS)
    warnings = str(clmhost.json(*MLP, "--out", "out", problem__data=data, **keys,
                                **SMALL)["warnings"])
    assert 'column "id" is no input' in warnings and '"Au" in row 4 (metal)' in warnings
    assert {row["metal"] for row in read(clmhost, "fit.csv")} == set(EFFECTS)
    first = read(clmhost, "predictions.csv")
    (clmhost.folder / "out").rename(clmhost.folder / "model")
    clmhost(*MLP, "--out", "out", problem__model="model/weights.csv", **keys)
    for rows in (first, read(clmhost, "predictions.csv")):
        assert [row["id"] for row in rows] == ["007", "#8", "c", "d", "e"]
        assert [row["prediction"] and round(float(row["prediction"])) for row in rows] == [
            7, 1, "", "", 3]


def test_numeric_codes_can_be_the_only_categories(clmhost):
    data = clmhost.write("t.csv", table(10 * [(1, 5), (2, -5), (3, 4), ("many", 0)], "code,y"))
    clmhost(*MLP, "--out", "out", problem__data=data, problem__categories="code", **SMALL,
            problem__predict=clmhost.write("new.csv", "code\nmany\n"))
    assert float(read(clmhost, "predictions.csv")[0]["prediction"]) == pytest.approx(0, abs=0.2)


@pytest.mark.parametrize("header, inputs", [
    ('"mass, kg",b,y', "mass, kg, b"), ('"mass, kg",b,y', 'b, "mass, kg"'),
    ("'=a,b,y", "'=a,b"), ("9000,9500,y", "9000,9500")])
def test_any_name_can_be_listed_and_finds_its_column_later(clmhost, header, inputs):
    data = clmhost.write("t.csv", table(ROWS, header))
    trained = clmhost.json(*MLP, "--out", "out", problem__data=data, problem__inputs=inputs,
                           problem__holdout=0, **ONE_CALL)
    scored = clmhost.json(*MLP, problem__model="out/weights.csv", problem__test=data)
    assert scored["figures"]["test_rmse"] == pytest.approx(trained["figures"]["train_rmse"])


def test_a_saved_model_tells_its_score_and_nothing_of_a_search(clmhost):
    exact = 5 + 2 * math.tanh(1)
    test = clmhost.write("t.csv", table([(exact + 3, -1), (exact - 3, -1)], "y,a"))
    text = clmhost(*MLP, problem__model=clmhost.write("w.csv", WEIGHTS), problem__test=test).stdout
    assert "test error is 3 " in text
    assert not any(word in text for word in ("energy", "point", "status", "warning"))


def test_predictions_with_nowhere_to_go_are_warned_of(clmhost, data):
    done = clmhost(*MLP, problem__data=data, problem__predict=data, **ONE_CALL)
    assert "predictions.csv is not written: give --out" in done.stderr


def test_the_keys_of_table_settle_what_a_file_leaves_open(clmhost):
    data = clmhost.write("t.csv", "3;4\n1;48.000\n2;730\n")
    assert "set table.decimal" in clmhost.refusal(*MLP, problem__data=data)
    clmhost(*MLP, "--out", "out", problem__data=data, table__decimal="comma", table__header="yes",
            **ONE_CALL)
    assert [row["4"] for row in read(clmhost, "fit.csv")] == ["48000", "730"]


def test_a_run_of_the_first_release_resumes_with_its_own_decay(clmhost):
    saved = ROOT / "tests/cli/checkpoint_v1/mlp.checkpoint.z"
    (clmhost.folder / "out").mkdir()
    (clmhost.folder / "out/checkpoint").write_bytes(zlib.decompress(saved.read_bytes()))
    for calls in (200, 300):
        result = clmhost.json(*MLP, "--out", "out", "--resume", search__method="multistart",
                              search__members=2, search__teams=1, stop__max_evaluations=calls)
        assert (result["nfev"], result["figures"]["decay"]) == (calls, 1)
