"""STEP: a part of application protocol 214, in the syntax of ISO 10303-21."""

from splinefit.exporters.step.part import encode

__all__ = ["encode"]
