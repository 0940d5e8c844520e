"""The whole table: every measured column is screened given the others, and cells are blamed.

1. `proof_sheet` holds the columns, and marks the values that stand apart in their own column.
2. `plans` chooses each column's predictors and model, and `exact_rules` finds totals and ratios.
3. `column_checks` runs the scan on a column, which is an ordinary analysis.
4. `blame` settles which cell of a row is at fault, and `rounds` repeats the scans without it.
5. `outcome` is the result, and `sentences` puts it into words.
"""
