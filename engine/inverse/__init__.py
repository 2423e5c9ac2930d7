"""From data back to a model: the five methods, corruptions, and the trial that compares them."""

from engine.inverse.breaking import STRENGTHS, Setting, strengths, success_rates
from engine.inverse.corruption import SPURIOUS, Corrupted, Corruption, corrupt
from engine.inverse.findings import Correction, Role, Step
from engine.inverse.methods import METHODS, invert, run
from engine.inverse.record import WORK
from engine.inverse.replay import Residual, arrival_of, residual_of, roles_before
from engine.inverse.result import Inversion, account, given_record
from engine.inverse.sampling import is_sampled
from engine.inverse.verdict import Verdict, judge

__all__ = [
    "METHODS",
    "SPURIOUS",
    "STRENGTHS",
    "WORK",
    "Correction",
    "Corrupted",
    "Corruption",
    "Inversion",
    "Residual",
    "Role",
    "Setting",
    "Step",
    "Verdict",
    "account",
    "arrival_of",
    "corrupt",
    "given_record",
    "invert",
    "is_sampled",
    "judge",
    "residual_of",
    "roles_before",
    "run",
    "strengths",
    "success_rates",
]
