"""The one family of errors that a user can mend."""

_LONGEST_MESSAGE = 4_000
LONGEST_FIELD = 200


def shortened(text: str, longest: int = _LONGEST_MESSAGE) -> str:
    """A message may quote an input of any size. Its two ends say what is wrong."""
    if len(text) <= longest:
        return text
    kept = (longest - len(" … ")) // 2
    return f"{text[:kept]} … {text[-kept:]}"


class InputError(ValueError):
    """Input that cannot give a true answer. The message names the cause and is shown as it is."""

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(shortened(message))
        self.field = field and shortened(field, LONGEST_FIELD)
