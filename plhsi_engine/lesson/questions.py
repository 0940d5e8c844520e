"""One question for each step, with a reply to every answer."""

from dataclasses import dataclass

from .draws import MODEL


@dataclass(frozen=True)
class Answer:
    text: str
    reply: str
    right: bool = False


@dataclass(frozen=True)
class Question:
    text: str
    answers: tuple[Answer, ...]


def _ask(text: str, *answers: Answer) -> Question:
    return Question(text, answers)


QUESTIONS = {
    "1": _ask(
        "A row lies 4 above the line, and you move it to 8 above. What does the LAD line do?",
        Answer(
            "It moves twice as far as before.",
            "That is least squares, where a row's pull grows with its residual.",
        ),
        Answer(
            "It stays where it is.",
            "LAD heeds only which side of the line a row is on, and that has not changed.",
            right=True,
        ),
        Answer(
            "It moves away from the row.",
            "No row repels a fit. Under LAD its pull just stops growing. Try 4, then 8.",
        ),
    ),
    "2": _ask(
        "Why are the most extreme row's p-values so often small?",
        Answer(
            "Some of these data sets hold real outliers.",
            "None does. Every row is drawn in the same way, so every alarm here is false.",
        ),
        Answer(
            f"{MODEL.n} rows are too few for the test.",
            "The same test is honest for the row named in advance. With more rows the most "
            "extreme one lies farther out, so the trouble grows.",
        ),
        Answer(
            "The same data chose the row and then tested it.",
            "The row was picked for being far out, and the test then acts surprised that it is.",
            right=True,
        ),
    ),
    "3": _ask(
        "With 5 rows flagged, Bonferroni does not call your row an outlier. What follows?",
        Answer(
            "Little: it misses most real outliers of this size too.",
            "A test with little power says little when it finds nothing.",
            right=True,
        ),
        Answer(
            "The row is almost surely fine.",
            "Set K to 5 and look at the right-hand picture. All those rows are real outliers, "
            "and most fall short of the hurdle.",
        ),
        Answer(
            "The naive p-value should be used after all.",
            "It would find more, but the left-hand picture shows how often it calls noise an "
            "outlier. The next steps find a third way.",
        ),
    ),
    "4": _ask(
        "At z = −7 the ringed row is flagged, yet z is outside 𝒵. Why?",
        Answer(
            "𝒵 holds only values near the observed z.",
            "Nearness does not decide it: z = −4 is inside 𝒵, and z = 2 is not.",
        ),
        Answer(
            "The other flagged row has lost its flag.",
            "𝒵 asks for exactly the same flagged rows. With others, the line through the "
            "unflagged rows would differ, and so would the test.",
            right=True,
        ),
        Answer(
            "A breakpoint lies there.",
            "Residuals bend at a breakpoint. 𝒵 ends where one of them crosses the threshold.",
        ),
    ),
    "5a": _ask(
        "At z = 3 the naive p-value is below 0.05 and the selective one is not. Why?",
        Answer(
            "The selective test assumes more noise.",
            "Both use the same normal curve. The selective test only leaves out the part of it "
            "that would not have led to this test.",
        ),
        Answer(
            "It is multiplied by the number of rows.",
            "That is Bonferroni's way. Here nothing is counted: the tail is measured against "
            "what is left of the curve.",
        ),
        Answer(
            "Among the values that flag these rows, 3 is ordinary.",
            "A row must be far out to be flagged at all. Only what goes beyond that is evidence.",
            right=True,
        ),
    ),
    "5b": _ask(
        "A selective interval comes out several times as long as the naive one. What do you do?",
        Answer(
            "Report it: the data say little about this shift.",
            "Much of the information went into the selection, and the interval owns up to that.",
            right=True,
        ),
        Answer(
            "Report the naive interval, which is more precise.",
            "It is shorter only because it ignores the selection. For flagged rows it can miss "
            "the truth far more often than one time in twenty.",
        ),
        Answer(
            "Move the threshold until it is short.",
            "Then the data choose the threshold, and the guarantee is gone. Step 7c shows this.",
        ),
    ),
    "6": _ask(
        "A test holds more fixed than the flagged rows. What happens to its false positive rate?",
        Answer(
            "It rises above 5%.",
            "The test is honest within each cell, and so over all of them. Set the shift to 0.",
        ),
        Answer(
            "It stays at 5%.",
            "All three curves start at 5%. The price is paid in power alone.",
            right=True,
        ),
        Answer(
            "It falls, which makes up for the lost power.",
            "Nothing is gained in return: with a true shift of 0, all three reject 5% of the time.",
        ),
    ),
    "7a": _ask(
        "Which noise level keeps the selective p-values exact?",
        Answer(
            "One estimated after removing the flagged rows.",
            "That is the worst of the three: removing the largest residuals shrinks the estimate.",
        ),
        Answer(
            "Any estimate, since conditioning allows for it.",
            "Conditioning allows for the choice of rows only. A good estimate comes close, but "
            "carries no guarantee.",
        ),
        Answer(
            "The true one, known from outside these data.",
            "The stated precision of an instrument, or a long earlier record, can supply it.",
            right=True,
        ),
    ),
    "7b": _ask(
        "A row is not flagged. Does that show that it is sound?",
        Answer(
            "No: it may have pulled the fit to itself.",
            "So look at the predictors too, and not only at the residuals.",
            right=True,
        ),
        Answer(
            "Yes, as long as the fit is robust.",
            "These fits resist wild responses, not wild predictors. Place the row at 50.",
        ),
        Answer(
            "Yes, if its selective p-value is large.",
            "It has none: only flagged rows are tested.",
        ),
    ),
    "7c": _ask(
        "You try six values of K, and one gives p = 0.03. What may you report?",
        Answer(
            "That one, since selective p-values are exact.",
            "They are exact for a K chosen in advance. This K was chosen for its p-value.",
        ),
        Answer(
            "All six results, and that you tried six.",
            "Readers can then allow for the search. To pass at 0.05 ÷ 6, p must be below 0.0083.",
            right=True,
        ),
        Answer(
            "That one, if Holm's adjustment was on.",
            "Holm allows for the rows tested under one setting, not for the settings tried. The "
            "picture already uses it.",
        ),
    ),
}
