"""The stages from samples to a finished chain."""

import numpy as np

from splinefit.fitting.profile import free_form
from splinefit.fitting.profile.chain import Chain
from splinefit.fitting.profile.draft import circle, division, draft, first_look
from splinefit.fitting.profile.kernels.layout import WEIGHT
from splinefit.fitting.profile.recovery import recover
from splinefit.fitting.profile.regularity import regularise
from splinefit.fitting.profile.samples import Samples
from splinefit.fitting.profile.scales import coarser_look, exact_pieces, finer_look

_EXACT_WEIGHT = 1e4  # No error of approximation adds to the noise of an exact piece's points.


def search(samples: Samples, splines: bool) -> Chain:
    """The samples' weights may be raised."""
    if samples.closed and not samples.corners.size and (chain := circle(samples)):
        return chain
    divided = division(samples, *first_look(samples))
    noise = divided.noise
    fine, grain = finer_look(samples, divided)
    exact, waves = [] if fine is None else list(exact_pieces(samples, fine)), 0.0
    if exact and splines:
        samples.rows[np.unique(np.concatenate(exact)), WEIGHT] *= _EXACT_WEIGHT
        ends = np.array([rows[[0, -1]] for rows in exact])
        divided = division(samples, ends[0, 0] * samples.closed, noise, forced=ends)
    elif not exact and (wavy := coarser_look(samples, divided.breaks[0])):
        (divided, waves), grain = wavy, np.inf

    chain = draft(samples, divided)
    free_form.mark(chain, grain, early=True)
    recover(chain, max(noise, waves), waves)
    free_form.mark(chain, grain, early=False)
    free_form.smooth(chain, everywhere=not splines)
    regularise(chain)
    if not splines:
        free_form.economise(chain)
    return chain
