"""Checks on whether the answer can be trusted, one file each.

Each asks for strong evidence and an effect large enough to matter, so that neither small clean
tables nor huge nearly clean ones set it off.
"""

from . import flags, leverage, noise_level, normality, spread, uniqueness

CHECKS = (
    uniqueness.redundant_columns,
    leverage.leverage_points,
    flags.many_flagged,
    noise_level.few_rows,
    spread.uneven_spread,
    normality.not_normal,
    noise_level.sigma_too_small,
    uniqueness.several_fits,
)
