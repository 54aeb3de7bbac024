"""The records of a JSON file of any size, one at a time, and past any that is broken."""

import json
import re
from collections.abc import Iterator
from typing import Any, TextIO

from models.errors import InputError
from services.files.limits import MAX_LINE_CHARACTERS, MAX_NESTING, require_shallow, too_deep

_FIRST_WINDOW = 4096
_LONGEST_TOKEN = 32  # a number or word that a window's end may have cut
_PLAIN = r'(?:"(?:[^"\\]|\\.)*+"|[-+.\w]++)'
# A member of a collection other than its features. It may nest two levels, as `crs` does.
_MEMBER = rf'"\w+"\s*:\s*(?:{_PLAIN}|\[[^\[\]{{}}]*+\]|\{{(?:[^{{}}]++|\{{[^{{}}]*+\}})*+\}})'
_LIST_START = re.compile(rf'\[|\{{\s*(?:(?!"features"){_MEMBER}\s*,\s*)*+"features"\s*:\s*\[')
_LIST_END = re.compile(rf"\](?:\s*(?:,\s*{_MEMBER}\s*)*+\}})?")
_BETWEEN = re.compile(r"[\s,\0\x1a\ufeff]+|(?:#|//|```).*")
_NEXT_RECORD = re.compile(r"\n[ \t]*(?=\{)|\}\s*,\s*(?=\{)")


class JsonObjects:
    """Reads JSON lines, lists and GeoJSON collections, and any run of them."""

    def __init__(self, text: TextIO, name: str) -> None:
        self.open_lists = 0
        self._stream = text
        self._name = name
        self._decoder = json.JSONDecoder(parse_int=float)
        self._buffer = ""
        self._at = 0
        self._line = 1

    def __iter__(self) -> Iterator[tuple[int, dict[str, Any] | None]]:
        """Each object, None if it is broken, with its line or, in a list, its number."""
        count = 0
        while self._fill():
            if between := _BETWEEN.match(self._buffer, self._at):
                self._move_to(between.end())
            elif start := _LIST_START.match(self._buffer, self._at):
                self.open_lists += 1
                if self.open_lists > MAX_NESTING:
                    raise too_deep(self._name)
                self._move_to(start.end())
            elif self.open_lists and (end := _LIST_END.match(self._buffer, self._at)):
                self.open_lists -= 1
                self._move_to(end.end())
            else:
                count += 1
                yield count if self.open_lists else self._line, self._take()

    def _fill(self) -> bool:
        """Keep the longest record's worth of text ahead. False at the end of the file."""
        if len(self._buffer) - self._at <= MAX_LINE_CHARACTERS and (
            more := self._stream.read(2 * MAX_LINE_CHARACTERS)
        ):
            self._buffer, self._at = self._buffer[self._at :] + more, 0
        return self._at < len(self._buffer)

    def _move_to(self, place: int) -> None:
        self._line += self._buffer.count("\n", self._at, place)
        self._at = place

    def _take(self) -> dict[str, Any] | None:
        size = _FIRST_WINDOW
        while True:
            window = self._buffer[self._at : self._at + size]
            try:
                value, end = self._decoder.raw_decode(window)
            except RecursionError:
                raise too_deep(self._name) from None
            except json.JSONDecodeError as error:
                is_cut = error.pos > size - _LONGEST_TOKEN or error.msg.startswith("Unterminated")
                if len(window) < size or not is_cut:
                    break
                if size == MAX_LINE_CHARACTERS:
                    raise self._too_long() from None
                size = min(16 * size, MAX_LINE_CHARACTERS)
                continue
            if not isinstance(value, dict):
                break
            if window.count("{", 0, end) + window.count("[", 0, end) > MAX_NESTING:
                require_shallow(window[:end], self._name)
            self._move_to(self._at + end)
            return value
        self._skip_broken()
        return None

    def _skip_broken(self) -> None:
        if not self.open_lists and (end := self._buffer.find("\n", self._at)) > 0:
            is_one_line = self._buffer[self._at : end].strip() != "{"
            if is_one_line:
                self._move_to(end)
                return
        if following := _NEXT_RECORD.search(self._buffer, self._at):
            self._move_to(following.end())
        elif len(self._buffer) - self._at > MAX_LINE_CHARACTERS:
            raise self._too_long()
        else:
            self._move_to(len(self._buffer))

    def _too_long(self) -> InputError:
        return InputError(
            f"{self._name} has a record over the limit of {MAX_LINE_CHARACTERS:,} characters, "
            f"from line {self._line}."
        )
