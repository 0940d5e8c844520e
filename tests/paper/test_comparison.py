"""Our p-values and the paper's stand under their own headings."""

import re

from plhsi_engine.paper.comparison import table_html
from plhsi_engine.paper.real_data import paper_tables
from plhsi_engine.paper.wording import p_text


def test_each_pair_of_cells_is_ours_and_then_the_papers():
    table = paper_tables()[0]
    html = re.sub("</?b>|† ", "", table_html(table))
    assert re.findall(">(ours|paper)</th>", html) == ["ours", "paper"] * 4
    entries = table.column("naive", "bonferroni", "threshold", "top-k")
    expected = [p_text(p) for entry in entries for p in (entry.ours, entry.published)]
    assert expected[::2] != expected[1::2]
    assert re.findall("<td[^>]*>(.*?)</td>", html) == expected
