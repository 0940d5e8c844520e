"""The product's terms in plain words, for the lesson, the tooltips and the report."""

from ..method.estimators import ESTIMATORS
from ..method.rules import RULES
from ..study import Settings

GLOSSARY = {
    **{choice.title: choice.about for choice in (*ESTIMATORS.values(), *RULES.values())},
    "response": Settings.response.help,
    "predictor": Settings.predictors.help,
    "residual": "How far a row's response lies above or below the fit.",
    "loss": "ρ: what a fit charges for a residual. The fit makes the total charge as small as it "
    "can.",
    "robust fit": "A fit that a few extreme responses cannot drag far, unlike least squares.",
    "flagged": "Picked out by the rule. Some rows are flagged by chance alone.",
    "confirmed": "Flagged, and farther out than chance and the selection together explain.",
    "firm": "Confirmed even if the noise has heavy tails: if ordinary rows stray more often than "
    "a bell curve allows. Under a model that plhsi chose, the tails are fitted to the column; "
    "otherwise they are very heavy. A verdict that is not firm rests on the noise being normal.",
    "worth a look": "A cell that is confirmed but not firm, or whose decimals suggest a slipped "
    "point.",
    "adjusted p-value": "The scan's p-value for the whole table: it allows for the row having been "
    "picked, and for every number of rows having been tried.",
    "not confirmed": "Flagged, with too little evidence to call it an outlier. That does not "
    "show that the row is fine.",
    "noise level": Settings.sigma.help,
    "significance level": Settings.alpha.help,
    "clean fit": "Least squares without the flagged rows.",
    "estimated shift": "A flagged row's response less what the clean fit predicts for it. It is "
    "the test statistic, z.",
    "true shift": "μ: what the estimated shift would be without noise. It is 0 where the row and "
    "the unflagged rows all follow the model.",
    "standard error": "How far an estimate typically strays from the truth by noise alone.",
    "naive p-value": "The ordinary p-value, as if the row had been chosen before seeing the data. "
    "It tends to be too small.",
    "Bonferroni p-value": "The naive p-value times the number of sets of rows that could have "
    "been flagged. It keeps false alarms rare over all data sets, but often misses real outliers.",
    "conditioning": "Comparing the data only with other data that agree with them in some respect, "
    "such as which rows are flagged. That respect is said to be held fixed.",
    "selective p-value": "How often noise alone would put the row this far out, among the data "
    "sets in which the same rows are flagged.",
    "Holm's adjustment": Settings.adjust.help,
    "false discovery rate": "The expected share of false verdicts among the confirmed rows. "
    "Holding it at α, as Benjamini and Hochberg do, finds more where a table has many outliers.",
    "selective interval": "The shifts that the selective test does not reject. It can be very "
    "long where some row is barely flagged, or barely not, since the selection has then used up "
    "most of the evidence.",
    "truncation region": "𝒵: the values of the statistic z at which the same rows would be "
    "flagged.",
    "truncated normal": "The normal curve cut down to the truncation region and rescaled to an "
    "area of 1.",
    "breakpoint": "A value of z at which a row changes its part in the fit, so that the "
    "residuals' paths can bend.",
    "equal-tailed or absolute": Settings.two_sided.help,
    "conditioning on signs": Settings.conditioning.help,
    "leverage point": "A row with unusual predictor values. It can pull even a robust fit to "
    "itself and so escape the flag.",
    "false positive rate": "How often a row that is only noise is called an outlier: a false "
    "alarm.",
    "power": "How often a real outlier, once flagged, is confirmed: the true positive rate.",
}
