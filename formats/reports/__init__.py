"""Reports for people to read, laid out as glpsol lays them out."""

from mathprog.formats.reports.ranges import write_ranges
from mathprog.formats.reports.solution import write_report

__all__ = ["write_ranges", "write_report"]
