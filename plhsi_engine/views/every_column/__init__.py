"""The pictures of a proofread table: its map, and why a cell is suspect."""
