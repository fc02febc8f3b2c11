"""clmhost.ase.search."""

import ase.io
import numpy as np
import pytest
from ase import Atoms
from ase.build import fcc111
from ase.calculators.emt import EMT
from ase.calculators.lj import LennardJones
from ase.cluster import Icosahedron
from ase.constraints import FixAtoms, FixBondLength
from ase.optimize import BFGS
from built import clmhost

pytestmark = pytest.mark.filterwarnings("ignore:the calls ran out")


class Counted(EMT):
    """May fail at one call."""

    def __init__(self, failing_call=None):
        super().__init__()
        self.calls, self.failing_call = 0, failing_call

    def calculate(self, *arguments):
        if self.calls + 1 == self.failing_call:
            raise ZeroDivisionError
        self.calls += 1
        super().calculate(*arguments)


def block(symbols, calculator, bond=2.5):
    count = len(Atoms(symbols))
    atoms = Atoms(symbols, [[k % 3 * bond, k // 3 % 2 * bond, k // 6 * bond] for k in range(count)])
    atoms.rattle(0.02 * bond, seed=1)
    atoms.calc = calculator
    return atoms


def search(atoms, **more):
    return clmhost.ase.search(atoms, **{"seed": 1, "workers": 1, **more})


def energies(found):
    return [atoms.get_potential_energy() for atoms in found]


def test_emt_copper_ends_as_the_icosahedron_within_its_calls():
    expected = Icosahedron("Cu", 2)
    expected.calc = EMT()
    BFGS(expected, logfile=None).run(fmax=1e-4)
    atoms = block("Cu13", Counted())
    before = atoms.positions.copy()
    found = search(atoms, max_evaluations=80)
    assert atoms.calc.calls == found[0].info["nfev"] == 80 and (atoms.positions == before).all()
    assert energies(found)[0] == pytest.approx(expected.get_potential_energy(), abs=1e-5)
    assert len(found) > 2 and np.diff(energies(found)).min() > 1e-4
    for minimum, stated in zip(found, energies(found)):
        minimum.calc = EMT()
        assert minimum.get_potential_energy() == pytest.approx(stated, abs=1e-10)
        assert np.linalg.norm(minimum.get_forces(), axis=1).max() < 0.01


def test_a_calculator_in_other_units_is_served():
    found = search(block("Ar13", LennardJones(rc=100), bond=1.1), max_evaluations=300,
                   target=-44.3268)
    assert energies(found)[0] == pytest.approx(-44.326801, abs=1e-5)


def test_an_alloy_keeps_the_order_of_its_atoms_and_puts_the_small_one_inside():
    best = search(block("Ag5NiAg7", EMT(), bond=2.8), max_evaluations=80)[0]
    assert str(best.symbols) == "Ag5NiAg7" and best.get_all_distances()[5].max() < 3


def test_fixed_atoms_stay_in_place():
    slab = fcc111("Pt", (3, 3, 1), vacuum=8)
    slab.pbc = False
    atoms = Atoms("Au2", slab.positions[[0, 8]] + [0, 0, 2.5]) + slab
    atoms.constraints, atoms.calc = FixAtoms(range(2, 11)), EMT()
    found = search(atoms, max_evaluations=50)
    assert all((minimum.positions[2:] == slab.positions).all() for minimum in found)
    BFGS(atoms, logfile=None).run(fmax=1e-3)
    assert energies(found)[0] < atoms.get_potential_energy() and found[0].info["converged"]


def test_places_that_a_periodic_slab_repeats_count_once():
    atoms = fcc111("Cu", (3, 3, 1), vacuum=7)
    atoms += Atoms("Au", atoms.positions[[4]] + [1, 0.7, 2.2])
    atoms.constraints, atoms.calc = FixAtoms(range(9)), EMT()
    assert len(search(atoms, max_evaluations=60)) == 1


def test_a_search_that_has_crashed_resumes_with_one_call_to_check(tmp_path):
    whole = search(block("Cu4Au3", EMT()), max_evaluations=60)
    with pytest.raises(ZeroDivisionError):
        search(block("Cu4Au3", Counted(failing_call=31)), max_evaluations=60, out=tmp_path)
    with (tmp_path / "journal.jsonl").open("a") as journal:
        journal.write('{"kind": "ca')
    atoms = block("Cu4Au3", Counted())
    with pytest.raises(ValueError, match="resume=True"):
        search(atoms, out=tmp_path)
    with pytest.raises(ValueError, match="'symbols' differs"):
        search(block("Cu7", Counted()), out=tmp_path, resume=True)
    resumed = search(atoms, seed=None, max_evaluations=60, out=tmp_path, resume=True)
    assert atoms.calc.calls == 31 and energies(resumed) == pytest.approx(energies(whole), abs=1e-9)
    assert energies(ase.io.read(tmp_path / "minima.xyz", ":")) == energies(resumed)


def test_too_few_calls_are_owned_up_to():
    with pytest.warns(clmhost.SearchWarning, match="ran out"):
        found = search(block("Cu7", EMT()), max_evaluations=2)
    assert not found[0].info["converged"]


def test_what_cannot_be_searched_is_refused():
    with pytest.raises(ValueError, match="no calculator"):
        search(block("Cu7", None))
    atoms = block("Cu7", EMT())
    atoms.constraints = FixBondLength(0, 1)
    with pytest.raises(ValueError, match="only FixAtoms"):
        search(atoms)
    atoms.constraints = FixAtoms(range(7))
    with pytest.raises(ValueError, match="not fixed"):
        search(atoms)


def test_atoms_that_have_drifted_apart_are_no_minimum():
    dimer = Atoms("Cu2", [[0, 0, 0], [0, 0, 2.3]], calculator=EMT())
    energies = [found.get_potential_energy() for found in search(dimer, max_evaluations=30)]
    assert energies == pytest.approx([3.18137], abs=1e-4)


def test_atoms_without_positions_are_refused():
    with pytest.raises(ValueError, match="at the same place"):
        search(Atoms("Cu4", calculator=EMT()))


class Noisy(EMT):
    """As a DFT code that converges from another guess."""

    def calculate(self, *arguments):
        super().calculate(*arguments)
        self.results["energy"] += 5e-4
        self.results["forces"] = self.results["forces"] + 2e-3


Noisy.__name__ = "EMT"


@pytest.mark.parametrize("calls", [10, 20])
def test_a_resume_with_other_parameters_is_refused(tmp_path, calls):
    def argon(epsilon):
        return block("Ar7", LennardJones(sigma=3.405, epsilon=epsilon, rc=100), bond=3.8)

    search(argon(0.0104), fmax=1e-4, max_evaluations=10, out=tmp_path)
    before = (tmp_path / "journal.jsonl").read_bytes()
    with pytest.raises(ValueError, match="another calculator"):
        search(argon(0.0103), fmax=1e-4, max_evaluations=calls, out=tmp_path, resume=True)
    assert (tmp_path / "journal.jsonl").read_bytes() == before


def test_a_resume_allows_for_noise(tmp_path):
    first = search(block("Cu4", EMT()), max_evaluations=30, out=tmp_path)
    again = search(block("Cu4", Noisy()), max_evaluations=30, out=tmp_path, resume=True)
    assert energies(again) == energies(first)


def test_results_have_the_constraints_of_the_start_but_not_its_energies(tmp_path):
    atoms = block("Cu5", EMT())
    atoms.info.update(energy=99.0, free_energy=99.0, origin="mine")
    atoms.arrays.update(forces=np.ones((5, 3)), energies=np.ones(5), tags=np.arange(5))
    atoms.constraints = [FixAtoms([-1]), FixAtoms([1])]
    best = search(atoms, max_evaluations=40, out=tmp_path)[0]
    assert set(best.info) == {"origin", "nfev", "seed", "converged"}
    assert set(best.arrays) == {"numbers", "positions", "tags"}
    for read in ase.io.read(tmp_path / "best.xyz"), ase.io.read(tmp_path / "minima.xyz", 0):
        assert list(read.constraints[0].index) == [1, 4] and list(read.get_tags()) == [*range(5)]
        assert read.get_potential_energy() == best.get_potential_energy()


@pytest.mark.parametrize("count", [3, 4])
def test_a_straight_chain_is_no_minimum(count):
    chain = Atoms(f"Cu{count}", [[0, 0, 2.3 * k] for k in range(count)], calculator=EMT())
    for found in search(chain, max_evaluations=60):
        assert found.get_moments_of_inertia().min() > 50


def test_atoms_that_begin_far_above_their_support_reach_it():
    atoms = fcc111("Cu", (3, 3, 3), vacuum=10)
    atoms += Atoms("Cu", atoms.positions[[22]] + [0, 0, 7])
    atoms.pbc, atoms.constraints, atoms.calc = False, FixAtoms(range(27)), EMT()
    assert search(atoms, max_evaluations=60)[0].get_all_distances()[27, :27].min() < 2.6
