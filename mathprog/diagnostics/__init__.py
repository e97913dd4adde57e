"""Places in the user's files, and what we have to say about them."""

from mathprog.diagnostics.messages import Diagnostic, MathProgError, Note, Warn, error, warning
from mathprog.diagnostics.source import Source, Span

__all__ = ["Diagnostic", "MathProgError", "Note", "Source", "Span", "Warn", "error", "warning"]
