"""Data sections: parsed once without a model, then bound to a model as often as needed.

text -> scanning -> lexer -> parser (the grammar) -> segments -> section    `parse_data`
     -> layout -> blocks -> binding                                         `bind_data`
"""

from mathprog.data.binding import bind_data
from mathprog.data.section import ParsedData, parse_data

__all__ = ["ParsedData", "bind_data", "parse_data"]
