"""What people call standard errors, events, denominators, and what is worked out from those."""

import re

from .identifiers import name_words
from .measures import is_error_name


def _words(pattern: str) -> re.Pattern[str]:
    """These words, which may be plural or numbered."""
    return re.compile(rf"(?:{pattern})s?\d*")


_ERROR = _words("err|error|uncertainty|unc|sigma|selog\\w+|seln\\w+")
_VARIANCE = _words("vi|var|variance")
_ESTIMATE = _words(
    "yi|te|es|effect|estimate|est|beta|coef|coefficient|smd|md|diff|difference|lor|(log|ln)(or|rr|hr)"
)
_DENOMINATOR = _words(
    "n|ni|nobs|denominator|denom|total|trial|attempt|tested|sampled|examined|inspected|exposed"
    "|enrolled|eligible|screened|treated|patient|admission|discharge|operation|surgery|surgeries"
    "|procedure|case|birth|deliveries|participant|subject|respondent|student|pupil|candidate"
    "|applicant|visitor|visit|session|impression|sent|shot|population|pop|risk"
)
_SIZE = _words("size|volume|unit")
_EXPOSURE = _words(
    "exposure|offset|py|pyr|pyear|pt|ti|personyear|persontime|patientday|patientyear|bedday"
    "|catheterday|deviceday|lineday|service|holder|hours|miles|km"
)
_EVENTS = _words(
    "xi|event|death|dead|died|killed|case|incident|incidence|infection|infected|positive|pos"
    "|success|successe|failure|failed|passed|defect|defective|reject|complication|readmission"
    "|readmitted|responder|conversion|click|hit|made|claim|accident|fall|affected|germinated"
    "|survived|numerator|error"
)
_PERCENT = _words("pct|percent|percentage|perc|prozent")
_SHARE = _words("rate|prop|proportion|share|fraction|prevalence|mortality")
_WORKED_OUT = _words(
    "ci|cl|lcl|ucl|lci|uci|lb|ub|lower|upper|low|high|lo|hi|conf|p|pval|pvalue|z|zi|zval|t|statistic"
    "|weight|wi|sd|or|rr|hr|expected|ratio"
)


def _has(pattern: re.Pattern[str], name: str) -> bool:
    words = name_words(name)
    return any(map(pattern.fullmatch, [*words, "".join(words)]))


def error_role(name: str) -> str | None:
    """Either "se" or "variance" for a column that is called so."""
    words = name_words(name)
    if _has(_VARIANCE, name) and not words[-1][-1].isdigit():  # var1 is any variable.
        return "variance"
    return "se" if is_error_name(name) or _has(_ERROR, name) else None


def bare_words(name: str) -> set[str]:
    """The words of a name, without those that mark an error or a mean."""
    marks = {"std", "standard", "mean", "avg", "of"}
    return {word for word in name_words(name) if not error_role(word) and word not in marks}


def names_estimate(name: str) -> bool:
    return _has(_ESTIMATE, name) and not error_role(name)


def names_denominator(name: str) -> bool:
    return _has(_DENOMINATOR, name) and "id" not in name_words(name)


def names_count_of(count: str, denominator: str) -> bool:
    """Whether the two names together mean events out of n, though either alone may not."""
    is_textbook = count.lower() in ("y", "k", "r") and denominator.lower() == "n"
    return is_textbook or (names_events(count) and _has(_SIZE, denominator))


def names_exposure(name: str) -> bool:
    return _has(_EXPOSURE, name)


def names_events(name: str) -> bool:
    return _has(_EVENTS, name)


def names_percent(name: str) -> bool:
    return "%" in name or _has(_PERCENT, name)


def names_share(name: str) -> bool:
    return _has(_SHARE, name)


def names_log(name: str) -> bool:
    return bool(re.search(r"(^| |se)(log|ln)", " ".join(name_words(name))))


def names_working(name: str) -> bool:
    """Whether a column beside an estimate or a rate is part of it, and so cannot explain it."""
    is_count = names_events(name) or names_denominator(name)
    return is_count or _has(_WORKED_OUT, name) or bool(error_role(name))
