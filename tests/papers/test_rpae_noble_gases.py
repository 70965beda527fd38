"""The dense matrices A and B, against the solver that never forms them."""

import numpy as np
import pytest

import vdwlab
from vdwlab.papers import rpae_noble_gases as paper


def dense(name, L):
    state = vdwlab.atom(name, "rpae").ground_state
    return *paper.matrices(state, L), paper.bare_moments(state, L)


@pytest.mark.parametrize(("name", "L"), [("He", 1), ("Be", 2), ("Ne", 1), ("Ar", 1), ("Ar", 2), ("Na+", 3), ("Zn", 1)])
def test_the_fast_solver_agrees(name, L):
    omega, fast = np.array([0, 0.4, 3.0]), vdwlab.atom(name, "rpae")
    assert paper.excited_states(*dense(name, L)).imaginary(omega) == pytest.approx(fast.alpha(1j * omega, L), rel=1e-5)


@pytest.mark.parametrize("form", ["length", "velocity"])
@pytest.mark.parametrize(("name", "L", "shells"), [("Ne", 1, ["2p"]), ("Ar", 1, None), ("Ar", 2, ["3s", "3p"])])
def test_the_fast_solver_agrees_on_single_particles(name, L, shells, form):
    atom = vdwlab.atom(name, "rpae")
    fast = atom.variant(shells=shells, form=form, single_particle=True)
    poles = paper.single_particle_states(atom.ground_state, L, form, shells)
    assert poles.moment(-2) == pytest.approx(fast.alpha(l=L), rel=1e-5)


def test_only_the_chosen_shells_respond():
    argon = vdwlab.atom("Ar", "rpae")
    A, B = paper.matrices(argon.ground_state, 1, ["3p"])
    poles = paper.excited_states(A, B, paper.bare_moments(argon.ground_state, 1, ["3p"]))
    assert poles.moment(-2) == pytest.approx(argon.variant(shells="3p").alpha(), rel=1e-5)
    with pytest.raises(vdwlab.InputError, match="4p"):
        paper.matrices(argon.ground_state, 1, ["4p"])


def test_the_monopole_the_sum_rule_and_londons_formula():
    neon, poles = vdwlab.atom("Ne", "rpae"), paper.excited_states(*dense("Ne", 1))
    assert paper.excited_states(*dense("Ne", 0)).moment(-2) == pytest.approx(neon.monopole(), rel=1e-3)
    assert poles.moment(0) == pytest.approx(10, rel=1e-4)
    assert paper.london_c6(poles, poles) == pytest.approx(vdwlab.pair(neon, neon).c6, rel=1e-6)


@pytest.mark.parametrize("omega", [0.0, 0.3, 0.5j])
def test_the_papers_chain_of_diagrams_gives_the_same(omega):
    neon, (A, B, d) = vdwlab.atom("Ne", "rpae"), dense("Ne", 1)
    gaps = np.concatenate([series.gaps for series in paper.all_series(neon.ground_state, 1)])
    screened, G = paper.effective_moments(A, B, gaps, d, omega)
    assert -np.sum(np.tile(d, 2) * G * screened) == pytest.approx(neon.alpha(omega), rel=1e-5)


def test_bates_potential_joins_its_two_limits():
    near, far = paper.bates_potential(np.array([0, 1e3]), 11.0, paper.bates_radius(11.0, 5.0))
    assert (near, far * 1e12) == pytest.approx((paper.potential_at_nucleus(5.0), -5.5), rel=1e-5)
