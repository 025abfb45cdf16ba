"""The stages from samples to a finished chain."""

import numpy as np

from splinefit.arrays import Ints
from splinefit.fitting.profile import free_form
from splinefit.fitting.profile.chain import Chain
from splinefit.fitting.profile.draft import circle, division, draft, first_look
from splinefit.fitting.profile.exact import finer_look, weigh_exact_pieces
from splinefit.fitting.profile.recovery import recover
from splinefit.fitting.profile.regularity import regularise
from splinefit.fitting.profile.samples import Samples
from splinefit.points.corners import find_corners


def search(samples: Samples, corners: Ints, splines: bool) -> Chain:
    """`corners` are the rows at which there must be one. The samples' weights may be raised."""
    if samples.closed and not corners.size and (chain := circle(samples)):
        return chain
    divided = division(samples, corners, *first_look(samples, corners))
    noise = divided.noise
    fine, grain = finer_look(samples, divided, corners)
    if splines and fine is not None and (ends := weigh_exact_pieces(samples, fine)).size:
        divided = division(samples, np.union1d(corners, ends), ends[0] * samples.closed, noise)

    chain = draft(samples, divided, corners)
    recover(chain, noise)
    sharp = np.zeros(len(samples.rows), dtype=bool)
    sharp[samples.own[find_corners(samples.rows[samples.own, :2], samples.closed)]] = True
    free_form.mark(chain, sharp, grain)
    free_form.smooth(chain, sharp)
    regularise(chain)
    if not splines:
        free_form.economise(chain)
    return chain
