"""Clusters from XYZ files, as other programs and people write them."""

import itertools
import math
import random

import pytest

LJ3 = ("--plugin", "ljcluster.so", "--set", "problem.atoms=3")
# Sides of 1, 1.5 and their hypotenuse.
ROWS = ["0.0 0.0 -0.5", "1.0 0.0 -0.5", "0.0 1.5 -0.5"]
ENERGY = sum(4 * (r ** -12 - r ** -6) for r in (1, 1.5, math.hypot(1, 1.5)))


def frame(comment="", row="Ar {}", count="3"):
    return "\n".join([count, comment, *(row.format(r, n=n) for n, r in enumerate(ROWS, 1))]) + "\n"


DIALECTS = {
    "blank comment": frame(),
    "bare number": frame("-1.25"),
    "comment like an atom": frame("Ar 7 8 9"),
    "key=value": frame('energy=-1 pbc="F F F" Properties=species:S:1:pos:R:3'),
    "declared columns": frame("Properties=id:I:1:forces:R:3:pos:R:3", "{n} 9 9 9 {}"),
    "extra columns": frame(row="Ar {} 0.1 0.2 0.3 core"),
    "atomic numbers": frame(row="18 {}"),
    "serial numbers": frame(row="{n} AR {}"),
    "nuclear charges": frame(row="Ar 18.0 {}"),
    "id and type": frame(row="{n} 1 {}"),
    "named fields": frame("id mol type x y z", "{n} 1 2 {}"),
    "no comment line": frame().replace("\n\n", "\n"),
    "Tinker": frame(row="{n} Ar {} 1 2", count="3 three argon atoms here").replace("\n\n", "\n"),
    "header": frame("element x y z", count="").replace(" ", ","),
    "header from pandas": frame(",atom,X,Y,Z,q", "{n},Ar,{},0.5", count="").replace(" ", ","),
    "no symbols": frame(row="{}"),
    "words after the count": frame(count="  3 atoms"),
    "bare list": "\n".join(ROWS),
    "tabs and CRLF": frame().replace(" ", "\t").replace("\n", "\r\n"),
    "commas": frame().replace(" ", ","),
    "decimal commas": frame().replace(".", ","),
    "Fortran exponents": frame().replace("1.5", "0.15D+01"),
    "typeset minus": frame().replace("-", "\u2212"),
    "blank lines around": "\n" + frame() + "\n\n",
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_gives_the_same_energy(clmhost, dialect):
    result = clmhost.json("eval", *LJ3, clmhost.write("start.xyz", DIALECTS[dialect]))
    assert result["fun"] == pytest.approx(ENERGY, abs=1e-12)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_encoding_gives_the_same_energy(clmhost, encoding):
    name = clmhost.write("START.TXT", frame("in \u00c5ngstr\u00f6m"), encoding)
    assert clmhost.json("eval", *LJ3, name)["fun"] == pytest.approx(ENERGY, abs=1e-12)


@pytest.mark.parametrize("text, message", [
    (frame(count="4"), "bad.xyz:1: the frame has 4 atoms, but problem.atoms is 3"),
    (frame().replace("1.5", "nan"), 'bad.xyz:5: the coordinate "nan" is no finite number'),
    (frame().replace("1.5 ", ""), "bad.xyz:5: an atom needs three coordinates"),
    (frame(row="Ar 39.95 {}").replace("0.0 -0.5", "0.0 0.5"), "bad.xyz:3: it is ambiguous"),
    (frame(row="Ar {n} {}"), "ambiguous whether field 2 is x"),
    (frame(row="{n} 1 {} 0.1 0.2 0.3"), "ambiguous whether field 2 is x"),
    (frame() + "3\n\nAr 0 0 0\n", "bad.xyz:8: the file ends after 1 of 3 atoms"),
    (frame() + "Ar 0 0 2\n", "bad.xyz:6: a frame must begin with its number of atoms"),
    ("\n".join(ROWS[:2]), "the file lists 2 atoms, but problem.atoms is 3")])
def test_a_damaged_file_is_refused_with_its_line(clmhost, text, message):
    assert message in clmhost.refusal("eval", *LJ3, clmhost.write("bad.xyz", text))


def test_each_frame_is_a_start(clmhost):
    """The file holds all four minima of LJ7, and the budget is too small to find them anew."""
    lj7 = ("--plugin", "ljcluster.so", "--set", "problem.atoms=7", "--seed", 1)
    first = clmhost.json(*lj7, "--out", "first")
    again = clmhost.json(*lj7, prior__kind="file", prior__file="first/minima.xyz",
                         search__method="multistart", search__without="smoothing", stop__rounds=1)
    assert [m["fun"] for m in again["minima"]] == pytest.approx([m["fun"] for m in first["minima"]])


def test_a_search_keeps_the_structure_that_it_starts_from(clmhost):
    lj31 = ("--plugin", "ljcluster.so", "--set", "problem.atoms=31", "--seed", 1)
    first = clmhost.json(*lj31, "--out", "first", stop__max_evaluations=3000)
    again = clmhost.json(*lj31, prior__kind="file", prior__file="first/best.xyz",
                         stop__max_evaluations=20)
    assert again["fun"] <= first["fun"] + 1e-9
    assert again["x"] == pytest.approx(first["x"], abs=1e-3)


def cluster(points, labels=("Ar",)):
    rows = [f"{label} {x} {y} {z}" for label, (x, y, z) in zip(itertools.cycle(labels), points)]
    return "\n".join([str(len(rows)), "", *rows]) + "\n"


def rough_grid(atoms, spacing=1.1, shift=0):
    noise = random.Random(1)
    sites = list(itertools.product(range(4), range(4), range(2)))[:atoms]
    return [[shift + spacing * (k + noise.gauss(0, 0.04)) for k in site] for site in sites]


def from_file(clmhost, atoms, text, seed=1, **keys):
    return clmhost.json("--plugin", "ljcluster.so", "--seed", seed, problem__atoms=atoms,
                        prior__kind="file", prior__file=clmhost.write("start.xyz", text), **keys)


RELAX = dict(search__method="multistart", search__members=1, search__without="smoothing",
             stop__rounds=1)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_search_from_a_rough_structure_goes_far_below_its_relaxation(clmhost, seed):
    text = cluster(rough_grid(31))
    relaxed = from_file(clmhost, 31, text, **RELAX)
    searched = from_file(clmhost, 31, text, seed, stop__max_evaluations=5000)
    assert relaxed["converged"] and searched["fun"] < -133 < relaxed["fun"]


@pytest.mark.parametrize("shift", [0, 100])
def test_relaxing_is_quick_wherever_the_origin_lies(clmhost, shift):
    relaxed = from_file(clmhost, 31, cluster(rough_grid(31, shift=shift)), **RELAX)
    assert relaxed["converged"] and relaxed["nfev"] < 400


def test_one_frame_is_found_once(clmhost):
    best = clmhost.json("--plugin", "ljcluster.so", "--seed", 1, problem__atoms=31,
                        stop__max_evaluations=5000)
    text = cluster(zip(*[iter(best["x"])] * 3))
    runs = (from_file(clmhost, 31, text, search__method="hopping", stop__max_evaluations=calls)
            for calls in range(600, 3000, 200))
    assert next(run for run in runs if run["converged"])["times_found"] == 1


EVAL31 = ("eval", "--plugin", "ljcluster.so", "--set", "problem.atoms=31")


@pytest.mark.parametrize("labels", [("Xe", "Ar"), ("54", "18"), ("1 Xe", "2 Ar")])
def test_several_elements_are_refused(clmhost, labels):
    message = clmhost.refusal(*EVAL31, clmhost.write("a.xyz", cluster(rough_grid(31), labels)))
    assert "a.xyz:4: the file has several elements" in message


@pytest.mark.parametrize("skipped_lines", [0, 2])
@pytest.mark.parametrize("unit", [0.34, 3.4, 340])
def test_another_unit_is_refused_with_a_factor_that_mends_it(clmhost, unit, skipped_lines):
    text = cluster(rough_grid(31, 1.12 * unit)).split("\n", skipped_lines)[-1]
    message = clmhost.refusal(*EVAL31, clmhost.write("a.xyz", text))
    factor = float(message.split("divide the coordinates by ")[1])
    assert factor == pytest.approx(unit, rel=0.1)
    mended = clmhost.write("b.xyz", cluster(rough_grid(31, 1.12 * unit / factor)))
    assert clmhost.json(*EVAL31, mended)["fun"] < 0


def gas(sigma):
    noise = random.Random(2)
    return [[noise.gauss(0, sigma) for _ in range(3)] for _ in range(31)]


SOUND = {
    "numbered symbols": cluster(rough_grid(31), ("Ar1", "AR2", "ar")),
    "serial numbers alone": cluster(rough_grid(31), range(1, 32)),
    "loose": cluster(rough_grid(31, 1.5)),
    "tight": cluster(rough_grid(31, 0.9)),
    "compressed gas": cluster(gas(0.1)),
    "thin gas": cluster(gas(3)),
    "flying apart": cluster(rough_grid(31)) + cluster(rough_grid(31, 4)),
}


@pytest.mark.parametrize("kind", SOUND)
def test_an_odd_but_sound_file_is_read(clmhost, kind):
    assert "energy" in clmhost(*EVAL31, clmhost.write("a.xyz", SOUND[kind])).stdout
