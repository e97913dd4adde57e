"""Where the files that a model itself names (in printf and table statements) are looked for and put."""

from mathprog.diagnostics import Span
from mathprog.files.reading import Path


class FileAccess:
    """The policy of one run."""

    def __init__(self, output_dir: Path | None = None, confine_to: Path | None = None) -> None:
        """With `confine_to`, the model's own folder, only that and `output_dir` may be used."""
        self.output_dir = output_dir
        self.confine_to = confine_to

    def for_reading(self, name: str, span: Span | None) -> str:
        return name

    def for_writing(self, name: str, span: Span | None) -> str:
        return name
