"""What `fit_profile` returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from splinefit.arrays import Floats
from splinefit.fitting.result import WireResult
from splinefit.geometry import Profile


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ProfileResult(WireResult):
    """A fitted profile, and how good it is.

    Attributes:
        profile: The best one found, whatever the status.
    """

    profile: Profile
    _foot_parameters: Floats

    @property
    def _geometry(self) -> Profile:
        return self.profile

    def _labelled(self, name: str | None, units: str | None) -> Self:
        return self._with(profile=self.profile._labelled(name, units))

    @cached_property
    def _feet(self) -> tuple[Floats, Floats]:
        feet = self._foot_parameters
        return feet, np.linalg.norm(self.profile(feet) - self._points, axis=1)

    def __repr__(self) -> str:
        return (
            f"<ProfileResult: {self.status}, {len(self._points)} points, "
            f"{len(self.profile.segments)} segments>"
        )
