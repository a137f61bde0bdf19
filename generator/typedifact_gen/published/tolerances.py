"""Names the distances by which the importer tells the lines, cells and words of a page apart."""

# These are in points.
SAME_LINE = 2.5
"""Two baselines may be this far apart within one line."""
SAME_ROW = 6.5
"""Text that is centred in its cell may stand this far above or below the rest of its row."""
NEXT_LINE = 15
"""A line that continues a heading stands less than this far below it."""
SAME_EDGE = 1
"""Words whose left edges are closer than this start at the same place."""
WRAPPED_NAME = 3
"""The further lines of a code's name may start this far from its first."""
COLUMN_SPREAD = 3
"""The middles of the statuses in one column may lie this far to either side."""
INDENT = 8
"""A line that starts this far right of the ids is indented, and so belongs to a row."""
ID_CELL = 40
"""The cell of an id or a tag ends at most this far after its text."""
INTO_REMARKS = 60
"""A place this far right of the last status lies in the column of remarks."""

# These are shares of the height of the font.
GAP_IN_WORD = 0.06
"""Pieces that are closer than this were drawn separately, but are one word."""
GAP_AFTER_WORD = 0.2
"""A wider gap between two letters is a space, even if the PDF has none."""
GAP_AFTER_CODE = 0.36
"""A wider gap is more than a space, and may part a code from its name."""
GAP_AFTER_PHRASE = 0.55
"""A wider gap is more than justified text has, and so starts another cell."""
