"""The exports of a proofread table, whose functions are named like those for one column.

`saved.save`, `cleaned_table`, `table_csv` and `table_workbook` take either kind of study.
"""
