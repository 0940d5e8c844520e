"""The limits on a problem's size."""

MAX_ROWS = 1_000_000
MAX_COLUMNS = 200
MAX_PROOFREAD_COLUMNS = 1_000
MAX_FLAGGED = 5_000
MAX_COVARIANCE_ROWS = 3_000

# Rows that change state along one line. Only a standard error per row makes so many move.
MAX_CROSSINGS = 10_000

# Squares of the data must neither overflow nor vanish.
LARGEST = 1e100

# A number outside this range is not taken for a year.
YEARS = 1000, 2200
