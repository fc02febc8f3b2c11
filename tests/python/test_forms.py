"""One seed gives one result, however the points are evaluated, and no stop loses any of it."""

import multiprocessing
import os
import time
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from built import BOX, Recorder, clmhost, outcome, wells, wells_slope, wells_with_slope

pytestmark = pytest.mark.filterwarnings("ignore::scipy.optimize.OptimizeWarning")

USUAL = {"x0": [1, 2], "bounds": BOX, "seed": 3, "max_evaluations": 1500}


def holed(x):
    return np.where(x[0] > 3, np.nan, wells(x))


def drive(search, fun, jac=None):
    while not search.done:
        points = search.ask()
        search.tell([fun(x) for x in points], jac and [jac(x) for x in points])
    return search.result


@pytest.mark.parametrize("jac", [None, wells_slope])
@pytest.mark.parametrize("more", [{}, {"max_evaluations": 33}, {"target": -156.6},
                                  {"settings": {"search.method": "clm"}}])
def test_every_form_gives_the_same_result(jac, more):
    options = {**USUAL, **more}
    plain = outcome(clmhost.minimize(holed, jac=jac, **options))
    with ThreadPoolExecutor(2) as threads:
        for form in ({"vectorized": True}, {"workers": map}, {"workers": 3},
                     {"workers": threads.map}, {"workers": threads},
                     {"workers": lambda f, xs: [threads.submit(f, x) for x in xs]}):
            assert outcome(clmhost.minimize(holed, jac=jac, **options, **form)) == plain, form
    assert outcome(drive(clmhost.Search(jac=bool(jac), **options), holed, jac)) == plain
    assert multiprocessing.active_children() == []


def test_a_pool_of_the_callers_gets_a_function_that_pickles_and_does_not_keep_the_folder(tmp_path):
    options = {**USUAL, "jac": True, "max_evaluations": 100}
    with ProcessPoolExecutor(2) as pool:
        r = clmhost.minimize(wells_with_slope, workers=pool.map, out=tmp_path, **options)
        again = clmhost.minimize(wells_with_slope, out=tmp_path, overwrite=True, vectorized=True,
                                 **options)
    assert outcome(r) == outcome(again)


def test_a_vectorized_function_gets_a_point_to_a_column_and_differences_together():
    f = Recorder()
    r = clmhost.minimize(f, bounds=[(-5, 5)] * 7, vectorized=True, seed=1, max_evaluations=2000)
    assert {x.shape[0] for x in f.points} == {7} and sum(x.shape[1] for x in f.points) == r.nfev
    assert max(x.shape[1] for x in f.points) >= 2 * 7


def test_workers_are_other_processes(tmp_path):
    def sign(x):
        (tmp_path / str(os.getpid())).touch()
        return wells(x)

    clmhost.minimize(sign, workers=2, **{**USUAL, "max_evaluations": 50})
    signed = {int(path.name) for path in tmp_path.iterdir()}
    assert len(signed) == 2 and os.getpid() not in signed


@pytest.mark.parametrize("form", [{}, {"workers": map}, {"vectorized": True}])
@pytest.mark.parametrize("error, call", [(ZeroDivisionError, 2), (KeyboardInterrupt, 77),
                                         (ValueError, 40), (SystemExit, 9)])
def test_an_exception_comes_out_and_loses_neither_the_best_point_nor_the_run(tmp_path, form, error,
                                                                             call):
    f = Recorder(failing_call=call, error=error)
    with pytest.raises(error, match="as planned") as caught:
        clmhost.minimize(f, out=tmp_path, **USUAL, **form)
    assert "raise self.error" in "".join(traceback.format_tb(caught.tb))
    assert "last_result" in caught.value.__notes__[0]
    values = np.hstack([wells(x) for x in f.points])
    r = clmhost.last_result()
    assert (r.status, r.success, r.nfev) == ("interrupted", False, len(values))
    assert r.fun == pytest.approx(values.min(), rel=1e-9) and error.__name__ in r.message
    resumed = clmhost.minimize(wells, out=tmp_path, resume=True, **USUAL)
    assert outcome(resumed) == outcome(clmhost.minimize(wells, **USUAL))


class Unpicklable(Exception):
    def __init__(self, one, two):
        super().__init__(f"{one} and {two}")


def far_from_the_guess(act):
    return lambda x: act() if x[0] < -2 else wells(x)


def raise_unpicklable():
    raise Unpicklable(1, 2)


@pytest.mark.parametrize("act, error, words", [
    (lambda: 1 // 0, ZeroDivisionError, "1 // 0"),
    (raise_unpicklable, RuntimeError, "Unpicklable: 1 and 2"),
    (lambda: os._exit(7), RuntimeError, "exit code 7"),
    (lambda: None, TypeError, "one real number"),
])
def test_trouble_in_a_worker_comes_out_with_its_place(act, error, words):
    with pytest.raises(error) as caught:
        clmhost.minimize(far_from_the_guess(act), workers=2, **USUAL)
    assert words in "".join(traceback.format_exception(caught.value))
    assert clmhost.last_result().fun <= wells(USUAL["x0"])
    assert multiprocessing.active_children() == []


@pytest.mark.parametrize("workers", [1, 2, map])
def test_a_time_limit_cuts_a_batch_short_and_every_call_is_counted(tmp_path, workers):
    def slow(x):
        with open(tmp_path / "calls", "a") as calls:
            calls.write("x")
        time.sleep(0.02)
        return x @ x

    (tmp_path / "calls").touch()
    r = clmhost.minimize(slow, np.ones(300), max_seconds=0.3, workers=workers)
    assert r.nfev == len((tmp_path / "calls").read_text()) < 2 * 300


def test_a_folder_is_resumed_only_when_asked_and_only_for_the_same_problem(tmp_path):
    options = {**USUAL, "out": tmp_path, "max_evaluations": 500}
    clmhost.minimize(wells, **options)
    with pytest.raises(ValueError, match="give resume=True or overwrite=True"):
        clmhost.minimize(wells, **options)
    for change, words in (({"fun": lambda x: wells(x) + 1}, "the function has changed"),
                          ({"jac": wells_slope}, "jac has been given"), ({"x0": [0, 0]}, "x0 was")):
        with pytest.raises(ValueError, match=words):
            clmhost.minimize(**{"fun": wells, **options, **change}, resume=True)
    with pytest.raises(ZeroDivisionError):
        clmhost.minimize(Recorder(failing_call=1), **options, resume=True)
    longer = clmhost.minimize(wells, **{**USUAL, "seed": None}, out=tmp_path, resume=True)
    assert outcome(longer) == outcome(clmhost.minimize(wells, **USUAL))


def test_a_noisy_function_can_be_resumed(tmp_path):
    for budget in (50, 100):
        r = clmhost.minimize(lambda x: wells(x) + np.random.random(), bounds=BOX, out=tmp_path,
                             resume=True, max_evaluations=budget)
    assert 95 <= r.nfev <= 100


def test_a_search_that_is_closed_between_ask_and_tell_resumes_at_those_points(tmp_path):
    with clmhost.Search(out=tmp_path, **USUAL) as search:
        for _ in range(20):
            search.tell([wells(x) for x in search.ask()])
        points, so_far = search.ask(), search.result
        search.checkpoint()
    assert so_far.status == "running" and search.done and search.result.nfev == so_far.nfev
    search = clmhost.Search(out=tmp_path, resume=True, **USUAL)
    assert search.ask().tolist() == points.tolist()
    assert outcome(drive(search, wells)) == outcome(clmhost.minimize(wells, **USUAL))


def test_a_wrong_tell_is_refused_and_changes_nothing():
    search = clmhost.Search(**USUAL)
    with pytest.raises(RuntimeError, match="ask"):
        search.tell([1, 2])
    points = search.ask()
    for arguments, error in ((([1] * 99,), ValueError), (([None] * len(points),), TypeError),
                             (([1] * len(points), points), TypeError)):
        with pytest.raises(error):
            search.tell(*arguments)
    points.fill(0)
    assert outcome(drive(search, wells)) == outcome(clmhost.minimize(wells, **USUAL))
    assert search.ask().shape == (0, 2)
    with pytest.raises(RuntimeError, match="done"):
        search.tell([1])


def test_a_search_that_is_dropped_leaves_no_thread_and_is_saved(tmp_path):
    before = set(os.listdir("/proc/self/task"))
    search = clmhost.Search(out=tmp_path, **USUAL)
    search.tell([wells(x) for x in search.ask()])
    (thread,) = set(os.listdir("/proc/self/task")) - before
    nfev = search.result.nfev
    del search
    assert clmhost.Search(out=tmp_path, resume=True, **USUAL).result.nfev == nfev > 0
    # The kernel lists a thread for a moment after it has been joined.
    assert any(thread not in os.listdir("/proc/self/task") or time.sleep(0.1) for _ in range(300))
