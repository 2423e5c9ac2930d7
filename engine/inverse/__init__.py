"""From data back to a model: the five methods, corruptions, and the trial that compares them."""

from engine.inverse.breaking import STRENGTHS, final_rates, strengths, success_rates
from engine.inverse.by_hand import HandPeeling, peel_by_hand
from engine.inverse.corruption import SPURIOUS, Corrupted, Corruption, corrupt
from engine.inverse.findings import Correction, Role, Step
from engine.inverse.methods import METHODS, invert, run
from engine.inverse.record import WORK, Record, Told
from engine.inverse.replay import Residual, arrival_of, residual_of, roles_before
from engine.inverse.result import Inversion, account, given_record, told_to
from engine.inverse.sampling import is_sampled
from engine.inverse.setting import Setting, as_recorded
from engine.inverse.verdict import Verdict, judge, judge_reflectors

__all__ = [
    "METHODS",
    "SPURIOUS",
    "STRENGTHS",
    "WORK",
    "Correction",
    "Corrupted",
    "Corruption",
    "HandPeeling",
    "Inversion",
    "Record",
    "Residual",
    "Role",
    "Setting",
    "Step",
    "Told",
    "Verdict",
    "account",
    "arrival_of",
    "as_recorded",
    "corrupt",
    "final_rates",
    "given_record",
    "invert",
    "is_sampled",
    "judge",
    "judge_reflectors",
    "peel_by_hand",
    "residual_of",
    "roles_before",
    "run",
    "strengths",
    "success_rates",
    "told_to",
]
