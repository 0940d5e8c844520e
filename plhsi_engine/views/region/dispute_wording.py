"""A pasted region against 𝒵, in words: its p-value, where they differ, and who is right."""

import math

from ...analysis.dispute import Difference, Dispute, Mismatch, Ruling
from ...analysis.line_terms import unit
from ...analysis.results import Test
from ...common.formatting import counted, digits_to_tell, format_number, p_is
from ...study import Study
from .wording import some_rows

_MISMATCHES = {
    Mismatch.STANDARDISED: "Yours is plhsi's 𝒵 divided by the standard error, {error}. Multiply "
    "your ends by that.",
    Mismatch.MIRRORED: "Yours is plhsi's 𝒵 mirrored, so your η has the opposite sign.",
    Mismatch.CENTRED: "Yours is plhsi's 𝒵 measured from the observed z. Add {z} to your ends.",
}

_NOT_SETTLED = {
    Ruling.NOT_UNIQUE: "Both may be right: at z = {z} the fit is not unique, and equally good fits "
    "can flag different rows. Compare how the two programs break ties.",
    Ruling.UNDECIDED: "A refit from scratch at z = {z} cannot say who is right: a residual lies "
    "too near the cut-off, or the separate solver is not accurate enough there.",
    Ruling.TOO_FAR: "That is too far out for a refit to settle. If your end stands for infinity, "
    "write inf.",
}


def findings(study: Study, test: Test, dispute: Dispute) -> list[str]:
    """One paragraph for each difference that was settled, or one that says there is none."""
    if not dispute.settled:
        return [_agreement(dispute)]
    first, *others = dispute.settled
    opening = "They differ only"
    if len(dispute.stretches) > 1:
        opening = f"They differ in {counted(len(dispute.stretches), 'place')}, first"
    found = [f"{opening} {_settled(study, first)}"]
    found += [f"Nearest to the observed z, they differ {_settled(study, d)}" for d in others]
    if dispute.mismatch:
        error, z = format_number(unit(test), 8), format_number(test.statistic, 8)
        hint = _MISMATCHES[dispute.mismatch].format(error=error, z=z)
        return [f"The two seem to measure z differently. {hint}", found[0]]
    return found


def about_pvalue(test: Test, dispute: Dispute) -> str:
    """The p-value that the pasted region gives, or why it gives none."""
    if test.obstacle:
        return "This test has no p-value, whatever the region."
    if math.isnan(dispute.log_pvalue):
        return (
            f"Your 𝒵 gives no p-value: the observed z = {format_number(test.statistic, 6)} is not "
            "inside it, as it must be."
        )
    pasted, traced = p_is(dispute.log_pvalue), p_is(test.log_pvalue)
    sentence = f"Your 𝒵 gives {pasted}, and plhsi's gives {traced}."
    if pasted != traced and not len(dispute.stretches) and not len(dispute.slivers):
        return f"{sentence} The gap comes from your rounding, so paste more digits."
    return sentence


def _agreement(dispute: Dispute) -> str:
    if not len(dispute.slivers):
        return "The two regions agree, to the digits that you pasted."
    widest = max(high - low for low, high in dispute.slivers)
    return (
        f"The two regions differ only at their ends, by at most {widest:.2g} more than your "
        "rounding. That is too little for a refit to say who is right."
    )


def _settled(study: Study, difference: Difference) -> str:
    """The words after "They differ": where, and what the refit says."""
    holder = "plhsi's 𝒵 includes" if difference.traced else "yours includes"
    where = f"{_stretch(difference.low, difference.high)}, which only {holder}."
    z = f"{difference.z:.15g}"
    if difference.ruling in _NOT_SETTLED:
        return f"{where} {_NOT_SETTLED[difference.ruling].format(z=z)}"
    refit = f"A refit from scratch at z = {z}"
    signs = study.result.conditioning == "signs"
    same = "the same rows with the same signs" if signs else "the same rows"
    if difference.ruling == Ruling.PASTED_IS_RIGHT:
        outcome = f"does not flag {same}" if difference.traced else f"flags {same}"
        return (
            f"{where} {refit} {outcome}, so yours is right there and plhsi is wrong. Do not rely "
            "on this p-value, and please report the fault with the downloaded test."
        )
    outcome = f"flags {same}" if difference.traced else _changes(study, difference)
    return f"{where} {refit} {outcome}, so plhsi is right there and yours is not."


def _changes(study: Study, difference: Difference) -> str:
    """What a refit does outside 𝒵 that the observed fit does not."""
    changes = []
    if len(difference.leaving):
        changes.append(f"no longer flags {some_rows(study, difference.leaving)}")
    if len(difference.entering):
        changes.append(f"newly flags {some_rows(study, difference.entering)}")
    return " and ".join(changes) or "flags the same rows, but not with the same signs"


def _stretch(low: float, high: float) -> str:
    digits = max(digits_to_tell(low, high), 6)
    start, end = format_number(low, digits), format_number(high, digits)
    if low == -math.inf:
        return "for every z" if high == math.inf else f"below z = {end}"
    return f"above z = {start}" if high == math.inf else f"from z = {start} to {end}"


def as_read(dispute: Dispute) -> str:
    """How the pasted text was understood."""
    count = len(dispute.region)
    if count > 4:
        return f"Yours was read as {count:,} separate intervals."
    return f"Yours was read as {dispute.region}."
