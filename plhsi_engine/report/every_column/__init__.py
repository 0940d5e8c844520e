"""The exports of a proofread table, under the names that those of one column have.

`saved.save`, `cleaned_table`, `table_csv` and `table_workbook` take either kind of study.
"""
