"""Figures, wording and exports. Results go in; no statistic is computed here."""
