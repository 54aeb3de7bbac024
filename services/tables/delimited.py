"""Delimited text, read line by line so that one broken quote cannot swallow the rows after it."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import polars as pl

from services.files.limits import MAX_LINE_CHARACTERS
from services.files.sources import SourceFile
from services.tables.table import MAX_TITLE_LINES, PADDING, Table
from services.tables.text import open_text, text_blocks

SEPARATORS = ",;\t|"
MAX_LINES_IN_A_ROW = 10


def _field_pattern(separator: str) -> str:
    """A field and its separator. A quote that does not close its field is a plain character."""
    mark = f"\\x{ord(separator):02x}"
    return f'(?: *"(?:[^"]|"")*" *|[^{mark}]*){mark}'


def _split(line: str, separator: str) -> list[str]:
    fields = re.findall(_field_pattern(separator), line + separator)
    return [field[:-1].strip(PADDING + '"') for field in fields]


@dataclass(frozen=True)
class DelimitedTable(Table):
    separator: str

    def raw_batches(
        self, columns: Mapping[str, int], allow_short_rows: bool
    ) -> Iterator[tuple[pl.DataFrame, int]]:
        lines_read = len(self.title_lines) + 1
        for block, bytes_read in text_blocks(self.file, lines_read):
            rows, count = self._split_block(block, columns, allow_short_rows)
            yield rows.with_columns(pl.col("line") + lines_read + 1).rechunk(), bytes_read
            lines_read += count

    def _split_block(
        self, block: str, columns: Mapping[str, int], allow_short_rows: bool
    ) -> tuple[pl.DataFrame, int]:
        """The rows and the count of lines. Only lines that need it are split the slow way.

        A line is regular if it has the header's count of separators, and none inside quotes.
        """
        data = block.encode(errors="replace")
        others = bytes(set(range(256)) - set(f'{self.separator}"\n'.encode()))
        outline = data.translate(None, others).replace(b'""', b"")
        count = outline.count(b"\n") + 1
        regular = self.separator * (len(self.headings) - 1)
        if outline + b"\n" == f"{regular}\n".encode() * count:
            rows = self._split_regular(data, columns)
            if not _may_be_blank(rows[next(iter(columns))]):
                return rows, count

        lines = pl.DataFrame({"text": block.split("\n"), "outline": outline.decode().split("\n")})
        blank = pl.col("text").str.strip_chars(PADDING + SEPARATORS + '"`') == ""
        lines = lines.with_row_index("line").filter(~blank)
        is_regular = lines["outline"] == regular
        has_open_quote = (lines["outline"].str.count_matches('"', literal=True) % 2 == 1).any()
        if not is_regular.any() or has_open_quote:
            return self._split_any(lines, columns, allow_short_rows), count
        plain = lines.filter(is_regular)
        parts = (
            self._split_regular(plain["text"].str.join("\n").item().encode(), columns).with_columns(
                plain["line"]
            ),
            self._split_any(lines.filter(~is_regular), columns, allow_short_rows),
        )
        return pl.concat(parts).sort("line"), count

    def _split_regular(self, data: bytes, columns: Mapping[str, int]) -> pl.DataFrame:
        names = [str(place) for place in range(len(self.headings))]
        cells = pl.read_csv(
            b"".join((self.separator.join(names).encode(), b"\n", data, b"\n")),
            separator=self.separator,
            quote_char=None,
            infer_schema=False,
            columns=sorted(set(columns.values())),
        )
        return cells.select(
            line=pl.row_index(),
            malformed=False,
            **{name: pl.col(names[place]) for name, place in columns.items()},
        )

    def _split_any(
        self, lines: pl.DataFrame, columns: Mapping[str, int], allow_short_rows: bool
    ) -> pl.DataFrame:
        width = len(self.headings)
        fields = pl.col("fields")
        malformed = fields.list.slice(width).list.join("").str.strip_chars(PADDING + '"') != ""
        if not allow_short_rows:
            malformed |= fields.list.len() < width
        has_quotes = lines["outline"].str.contains('"', literal=True).any()
        rows = lines.with_columns(fields=self._fields(has_quotes))
        if has_quotes:
            rows = self._join_broken_rows(rows)
        cells = {name: fields.list.get(place, null_on_oob=True) for name, place in columns.items()}
        return rows.lazy().select("line", malformed=malformed, **cells).collect()

    def _fields(self, has_quotes: bool) -> pl.Expr:
        text = pl.col("text")
        if not has_quotes:
            return text.str.split(self.separator)
        fields = (text + self.separator).str.extract_all(_field_pattern(self.separator))
        return fields.list.eval(pl.element().str.strip_suffix(self.separator))

    def _join_broken_rows(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Join lines at a line break inside quotes, where that makes exactly one whole row."""
        width = len(self.headings)
        odd_quotes = rows["text"].str.count_matches('"', literal=True) % 2 == 1
        short = rows["fields"].list.len() < width
        texts: dict[int, str | None] = {}
        for last in (odd_quotes & short).arg_true():
            # Either end of a broken row may look whole by itself, but never both.
            for start, stop in _spans_ending_or_starting_at(last, len(rows)):
                if start in texts or not (odd_quotes[start] and odd_quotes[stop - 1]):
                    continue
                text = " ".join(rows["text"][start:stop])
                if stop - 1 not in texts and len(_split(text, self.separator)) == width:
                    texts |= dict.fromkeys(range(start, stop)) | {start: text}
        if not texts:
            return rows
        joined = rows["text"].scatter(list(texts), pl.Series(list(texts.values()), dtype=pl.String))
        return rows.with_columns(joined).drop_nulls("text").with_columns(fields=self._fields(True))


def _may_be_blank(cells: pl.Series) -> bool:
    """Whether a line could be blank, going by one of its cells."""
    starts = cells.str.head(2).unique().str.strip_chars(PADDING + SEPARATORS + '"`')
    return bool((starts.fill_null("") == "").any())


def _spans_ending_or_starting_at(row: int, count: int) -> Iterator[tuple[int, int]]:
    for length in range(2, MAX_LINES_IN_A_ROW + 1):
        if row + length <= count:
            yield row, row + length
        if row + 1 >= length:
            yield row + 1 - length, row + 1


def find_table(file: SourceFile, is_header: Callable[[Table], bool]) -> Table | None:
    """The table under the first line that `is_header` accepts, with any separator."""
    title_lines: list[str] = []
    with open_text(file) as text:
        while len(title_lines) <= MAX_TITLE_LINES:
            line = text.readline(MAX_LINE_CHARACTERS)
            if not line or len(line) == MAX_LINE_CHARACTERS:
                break
            line = line.removesuffix("\n")
            for separator in sorted(SEPARATORS, key=line.count, reverse=True):
                headings = _split(line, separator)
                while headings and not headings[-1]:
                    headings.pop()
                table = DelimitedTable(file, tuple(headings), tuple(title_lines), separator)
                if is_header(table):
                    return table
            title_lines.append(line)
    return None


def first_line(file: SourceFile) -> str:
    """The start of a file, fit to be quoted in a message."""
    with open_text(file) as text:
        line = text.read(4096).strip().partition("\n")[0]
    return repr(line[:120]) if line.replace("\t", " ").isprintable() else "binary data"
