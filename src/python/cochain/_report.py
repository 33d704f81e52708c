"""What was unusual about an input."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Report:
    """What was unusual about the input, and what was left out of its arrangement. Most entries are counts.

    Attributes:
        tolerance: The one that was in force.
        precision: What an automatic tolerance was chosen to cover, if that was no gap.
        is_tolerance_drastic: Whether it seems to have destroyed the model.
        lost_cells: Those of exact shapes that the default tolerance has merged, though they were truly there.
    """

    tolerance: float
    precision: str | None
    is_tolerance_drastic: bool
    welded_vertices: int
    sealed_gaps: int
    merged_slivers: int
    closed_holes: int
    crowded_facets: int
    empty_facets: int
    bent_facets: int
    self_crossing_facets: int
    dangling_facets: int
    lost_cells: int = 0
