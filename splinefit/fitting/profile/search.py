"""The stages from samples to a finished chain."""

import numpy as np

from splinefit.fitting.profile import free_form
from splinefit.fitting.profile.chain import Chain
from splinefit.fitting.profile.draft import circle, division, draft, first_look
from splinefit.fitting.profile.exact import finer_look, weigh_exact_pieces
from splinefit.fitting.profile.recovery import recover
from splinefit.fitting.profile.regularity import regularise
from splinefit.fitting.profile.samples import Samples
from splinefit.points.noise import estimate_noise

_WAVY = 1.7  # Flat sides that scatter so many times more than neighbouring points do are wavy.
_LEAST_WAVES = 0.04


def search(samples: Samples, splines: bool) -> Chain:
    """The samples' weights may be raised."""
    if samples.closed and not samples.corners.size and (chain := circle(samples)):
        return chain
    divided = division(samples, *first_look(samples))
    noise, own_noise = divided.noise, estimate_noise(samples.rows[samples.own, :2])
    fine, grain = finer_look(samples, divided, own_noise)
    if splines and fine is not None and (ends := weigh_exact_pieces(samples, fine)).size:
        divided = division(samples, ends[0] * samples.closed, noise, forced=ends)

    chain = draft(samples, divided)
    recover(chain, noise)
    if (scatter := free_form.plain_scatter(chain)) > max(_WAVY * own_noise, _LEAST_WAVES):
        recover(chain, noise, waves=scatter)
        grain = np.inf
    free_form.mark(chain, grain)
    free_form.smooth(chain)
    regularise(chain)
    if not splines:
        free_form.economise(chain)
    return chain
