"""Where a species' lines lie in a range of wavelengths, and where they put its α in doubt."""

import numpy as np
from numpy.typing import ArrayLike

from vdwlab.core import units
from vdwlab.core.checks import Array
from vdwlab.spectra import near_lines
from vdwlab.spectra.species import Species
from vdwlab.spectra.sublevels import Sublevel


def wavelengths(species: Species, shortest: float) -> Array:
    """Those at which α is infinite, in nm and rising. It is an error if α is not known down to `shortest`."""
    _, poles = species._between_lines(units.photon_energy(shortest), Sublevel(species.level))
    return np.sort(units.wavelength(poles))


def is_in_doubt(species: Species, wavelength: ArrayLike) -> Array:
    """For each wavelength in nm, whether `species.alpha` would refuse it or warn of it."""
    omega = np.asarray(units.photon_energy(np.asarray(wavelength, dtype=float)))
    reasons = [refusal.where for refusal in species._refusals(omega, 1)] if omega.size else []
    if species.level:
        reasons += [doubt.where for doubt in near_lines.doubts(species.name, species.level, omega)]
    return np.asarray(np.any([np.zeros(omega.shape, dtype=bool), *reasons], axis=0))
