"""Any prior with any problem, and warm starts. tests/unit/test_task.c has the distributions."""

import pytest
from conftest import BUILD, outcome

# Each with its number of variables.
PROBLEMS = {"doublewell": ({}, 1), "styblinski": ({"problem__dimension": 3}, 3),
            "mlp": ({"problem__hidden": 2}, 6), "ljcluster": ({"problem__atoms": 4}, 12)}
FIRST_DRAW = dict(stop__max_evaluations=1)
LJ7 = ("--plugin", "ljcluster.so", "--set", "problem.atoms=7", "--seed", 1)


@pytest.mark.parametrize("plugin", PROBLEMS)
def test_every_prior_serves_every_problem(clmhost, plugin):
    keys, n = PROBLEMS[plugin]
    centre = [0.5 + 0.22 * j for j in range(n)]  # as atoms, a chain with bonds of 1.14

    def listed(offset=0):
        return ", ".join(str(x + offset) for x in centre)

    priors = [
        dict(kind="gaussian", mean=listed(), sigma=1e-3),
        dict(kind="uniform", lower=listed(-0.01), upper=listed(0.01)),
        dict(kind="loguniform", lower=listed(-0.01), upper=listed(0.01)),
        dict(kind="ball", mean=listed(), radius=0.01),
        dict(kind="file", file=clmhost.write("start.csv", listed()), sigma=1e-3),
        dict(kind=BUILD / "sdk" / "examples" / "cauchy.so", centre=listed(), width=1e-7)]
    for prior in priors:
        x = clmhost.json("--plugin", plugin, "--seed", 1, **keys, **FIRST_DRAW,
                         **{f"prior__{key}": value for key, value in prior.items()})["x"]
        assert x == pytest.approx(centre, abs=0.011) and x != centre, prior


def test_a_prior_in_the_file_and_one_by_set_give_the_same_run(clmhost):
    conf = clmhost.write("a.ini", "[prior]\nkind = ball\nradius = 1.5")
    budget = dict(stop__max_evaluations=300)
    by_file = clmhost.json(*LJ7, "--conf", conf, **budget)
    by_set = clmhost.json(*LJ7, prior__kind="ball", prior__radius=1.5, **budget)
    assert by_file["x"] == by_set["x"] != clmhost.json(*LJ7, **budget)["x"]


@pytest.mark.parametrize("source", ["out", "out/result.json", "out/best.xyz"])
def test_a_warm_start_begins_at_the_earlier_best(clmhost, source):
    earlier = clmhost.json(*LJ7, "--out", "out", stop__rounds=1)
    warm = clmhost.json(*LJ7, prior__kind="file", prior__file=source, **FIRST_DRAW)
    assert warm["fun"] == pytest.approx(earlier["fun"], abs=1e-9)


def test_an_ensemble_goes_on_from_its_members(clmhost):
    common = ("--conf", "paper/doublewell.ini", "--seed", 1, "--set", "search.members=5")
    clmhost(*common, "--out", "first", clm__intervals=1)
    clmhost(*common, "--out", "second", clm__intervals=1, clm__interval=1e-12,
            prior__kind="file", prior__file="first/members.csv")
    first, second = ([float(x) for x in (clmhost.folder / out / "members.csv").read_text().split()]
                     for out in ("first", "second"))
    assert len(set(first)) == 5 and second == pytest.approx(first, abs=1e-8)


def test_the_result_of_another_problem_is_refused(clmhost):
    clmhost(*LJ7, "--out", "out", stop__rounds=1)
    message = clmhost.refusal("--plugin", "styblinski.so", prior__kind="file", prior__file="out")
    assert "its points have 21 variables, but the problem has 10" in message


@pytest.mark.parametrize("source", ["run", "run/result.json", "run/members.csv", "run/best.xyz"])
def test_a_warm_start_in_place_can_be_resumed_and_repeated(clmhost, source):
    clmhost(*LJ7, "--out", "run", stop__max_evaluations=2000)
    warm = (*LJ7, "--set", "prior.kind=file", "--set", f"prior.file={source}")
    expected = outcome(clmhost.json(*warm, stop__max_evaluations=900))
    clmhost(*warm, "--out", "run", "--overwrite", stop__max_evaluations=100)
    clmhost(*warm, "--out", "run", "--resume", stop__max_evaluations=300)
    assert outcome(clmhost.json("--out", "run", "--resume", stop__max_evaluations=900)) == expected
    for where in ((), ("--out", "run", "--overwrite"), ()):
        assert outcome(clmhost.json("--conf", "run/settings.ini", *where)) == expected


def test_a_warm_start_in_place_that_is_killed_at_once_loses_no_point(clmhost):
    run = ("--plugin", "ripple.so", "--seed", 1, "--out", "run")
    earlier = clmhost.json(*run, stop__max_evaluations=500)
    warm = dict(prior__kind="file", prior__file="run", stop__max_evaluations=50)
    clmhost.env.update(RIPPLE_MISHAP="9", RIPPLE_MISHAP_AT="1")
    clmhost(*run, "--overwrite", status=-9, **warm)
    del clmhost.env["RIPPLE_MISHAP"]
    assert clmhost.json(*run, "--resume", **warm)["fun"] <= earlier["fun"]
