"""The errors that reach users as a message, never as a traceback."""


class InputError(ValueError):
    """A file, value or option that cannot be used. The text names the place and the cause."""


class InvalidDesign(InputError):
    """A choice of links that breaks a rule of the problem."""

    def __init__(
        self, message: str, nodes: tuple[str, ...] = (), links: tuple[str, ...] = ()
    ) -> None:
        super().__init__(message)
        self.nodes = nodes
        self.links = links
