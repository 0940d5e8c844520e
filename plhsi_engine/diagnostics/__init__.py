"""Checks on whether the answer can be trusted, one file each.

Each asks for strong evidence and an effect large enough to matter, so that neither small clean
tables nor huge nearly clean ones set it off.
"""

from . import (
    curvature,
    flags,
    lack_of_fit,
    leverage,
    noise_level,
    normality,
    spread,
    two_groups,
    uniqueness,
)

# What one of these finds reaches the headline.
MODEL_CHECKS = (
    two_groups.two_groups,
    leverage.leverage_points,
    curvature.curved,
    lack_of_fit.wrong_equation,
    spread.uneven_spread,
    normality.not_normal,
)

CHECKS = (
    uniqueness.redundant_columns,
    leverage.simpler_distance,
    flags.many_flagged,
    noise_level.few_rows,
    noise_level.sigma_too_small,
    uniqueness.several_fits,
)
