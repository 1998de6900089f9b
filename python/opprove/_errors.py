"""The exceptions for input that has no meaning to the prover."""


class ReadError(ValueError):
    """Text that cannot be read. `str` shows the place, with the text around it and the help."""

    message: str
    file: str
    line: int
    """Counted from 1, like the column."""
    column: int
    help: str | None
    """What to write instead."""

    def __init__(
        self, shown: str, message: str, file: str, line: int, column: int, help: str | None
    ) -> None:
        super().__init__(shown, message, file, line, column, help)
        self.message, self.file, self.help = message, file, help
        self.line, self.column = line, column

    def __str__(self) -> str:
        return str(self.args[0])


class TranslationError(ValueError):
    """A SymPy formula that cannot be stated with the same meaning. The message names the part."""
