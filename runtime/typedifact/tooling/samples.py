"""Exports the making of sample messages."""

from .._samples.attempts import guide_sample
from .._samples.plausible import interchange_parties, usual_codes
