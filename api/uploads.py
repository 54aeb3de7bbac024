"""Uploads, streamed to disk once and within the operator's limit."""

import re
from collections.abc import AsyncIterator
from pathlib import Path

from fastapi import HTTPException, Request
from fastapi.concurrency import run_in_threadpool
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header
from starlette.requests import ClientDisconnect

from models.errors import InputError
from services.files.sources import SourceFile

MAX_PARTS = 10_000
MAX_FIELD_BYTES = 10_000
UNNAMED_FILE = "Upload"  # with a capital, since errors begin with the file's name


async def receive_files(
    request: Request, folder: Path, body_name: str, max_gb: float
) -> tuple[list[SourceFile], dict[str, str]]:
    """The files and fields of a form, or the body as one file."""
    blocks = _blocks(request, max_gb)
    content_type, options = parse_options_header(request.headers.get("content-type"))
    if content_type.lower() != b"multipart/form-data":
        with (folder / "upload").open("wb") as file:
            async for block in blocks:
                await run_in_threadpool(file.write, block)
        return [SourceFile(body_name, folder / "upload")], {}
    if not options.get(b"boundary"):
        raise InputError("The form's Content-Type names no boundary.")
    try:
        form = _Form(folder, options[b"boundary"])
        async for block in blocks:
            await run_in_threadpool(form.parser.write, block)
    except FormParserError as error:
        raise InputError(f"The form cannot be read: {error}") from None
    if not form.is_whole:
        raise InputError("The form is cut short. Send it again.")
    if not form.files:
        raise InputError("The form holds no file. With curl, write -F files=@FILE.", field="files")
    return form.files, form.fields


async def _blocks(request: Request, max_gb: float) -> AsyncIterator[bytes]:
    too_large = HTTPException(
        413,
        f"An upload may hold {max_gb:g} GB (SEARISK_MAX_UPLOAD_GB). Compress the files, or send "
        "some and append the others.",
    )
    stated, received = request.headers.get("content-length", ""), 0
    if stated.isdecimal() and float(stated) > max_gb * 1e9:
        raise too_large
    try:
        async for block in request.stream():
            received += len(block)
            if received > max_gb * 1e9:
                raise too_large
            yield block
    except ClientDisconnect:
        raise InputError("The upload was interrupted.") from None


class _Form:
    """Writes each part straight to its own file. The client's file name is only ever a label."""

    def __init__(self, folder: Path, boundary: bytes) -> None:
        self.files: list[SourceFile] = []
        self.fields: dict[str, str] = {}
        self.is_whole = False
        self._folder, self._parts, self._headers = folder, 0, b""
        self.parser = MultipartParser(
            boundary,
            {
                "on_part_begin": self._begin_part,
                "on_header_field": lambda data, start, end: self._add_header(data[start:end]),
                "on_header_value": lambda data, start, end: self._add_header(data[start:end]),
                "on_header_end": lambda: self._add_header(b"\n"),
                "on_part_data": self._write,
                "on_part_end": self._end_part,
                "on_end": self._end,
            },
        )

    @property
    def _path(self) -> Path:
        return self._folder / str(self._parts)

    def _begin_part(self) -> None:
        self._parts, self._headers = self._parts + 1, b""
        if self._parts > MAX_PARTS:
            raise InputError(f"A form may have {MAX_PARTS:,} parts. Append the other files.")
        self._path.touch()

    def _add_header(self, text: bytes) -> None:
        self._headers += text
        if len(self._headers) > MAX_FIELD_BYTES:
            raise InputError(f"A part of the form has over {MAX_FIELD_BYTES:,} bytes of headers.")

    def _write(self, data: bytes, start: int, end: int) -> None:
        with self._path.open("ab") as file:
            file.write(data[start:end])

    def _end_part(self) -> None:
        disposition = re.search(rb"(?im)^content-disposition(.*)", self._headers)
        _, options = parse_options_header(disposition[1] if disposition else None)
        field = options.get(b"name", b"").decode(errors="replace")
        size = self._path.stat().st_size
        if b"filename" not in options:
            if size > MAX_FIELD_BYTES:
                raise InputError("A file must be sent as one. With curl, write -F files=@FILE.")
            self.fields[field] = self._path.read_bytes().decode(errors="replace")
        elif options[b"filename"] or size:  # a browser sends an unused file box as an empty part
            name = re.sub(r".*[/\\]|[\x00-\x1f]", "", options[b"filename"].decode(errors="replace"))
            self.files.append(SourceFile(name or UNNAMED_FILE, self._path))

    def _end(self) -> None:
        self.is_whole = True
