"""A survey of the sheets of an .xls file: a stream of BIFF records inside a compound file."""

from collections.abc import Iterator
from itertools import takewhile
from struct import iter_unpack, unpack_from

from partout.reading.formats.workbook.survey import Survey

_SHEET, _END, _DIMENSIONS, _FORMULA, _BOOLEAN_OR_ERROR, _NUMBER_RUN = 0x85, 0x0A, 0x200, 0x06, 0x205, 0xBD
_ROW, _HIDDEN = 0x208, 0x20
_VALUES = (_FORMULA, _BOOLEAN_OR_ERROR, _NUMBER_RUN, 0x203, 0x204, 0x27E, 0xFD, 0xD6)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_ROWS, _COLUMNS = 65_536, 256
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


def survey_xls(data: bytes) -> list[Survey]:
    """Of every sheet, in the workbook's order. A damaged file raises `ValueError`, `LookupError` or `struct.error`."""
    stream = _workbook_stream(data)
    starts = [unpack_from("<I", body)[0] for kind, body in _records(stream, 0) if kind == _SHEET]
    if len(set(starts)) < len(starts):
        raise ValueError("two sheets in one place")
    return [_survey(stream, start) for start in starts]


def _survey(stream: bytes, start: int) -> Survey:
    survey = Survey()
    for kind, body in _records(stream, start):
        if kind == _DIMENSIONS and len(body) >= 14:
            top, bottom, left, right = unpack_from("<IIHH", body)
            if not (top <= max(bottom, 1) <= _ROWS + 1 and right <= _COLUMNS + 1 and left <= _COLUMNS + 1):
                raise ValueError("a sheet larger than the format allows")
        if kind == _ROW and len(body) > 12 and body[12] & _HIDDEN:
            survey.hidden_rows.append(range(row := unpack_from("<H", body)[0], row + 1))
        if kind not in _VALUES:
            continue
        row, column = unpack_from("<HH", body)
        survey.reach(row, unpack_from("<H", body, len(body) - 2)[0] if kind == _NUMBER_RUN else column)
        if kind == _BOOLEAN_OR_ERROR and body[7]:
            survey.error(row, column, _ERRORS.get(body[6], ""))
        elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
            survey.error(row, column, _ERRORS.get(body[8], ""))
    return survey


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Up to the end of the part that starts `at`."""
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    size = {9: 512, 12: 4096}[unpack_from("<H", data, 30)[0]]
    directory_start, _, _, small_table_start, _, more, _ = unpack_from("<7I", data, 48)
    body = data[size:]
    table_sectors = _numbers(data[76:512])
    while more < _LAST_SECTOR:
        *listed, more = _numbers(body[more * size : (more + 1) * size])
        table_sectors += listed
        if len(table_sectors) > len(data) // 4:
            raise ValueError("a loop of sectors")
    used = list(takewhile(lambda sector: sector < _LAST_SECTOR, table_sectors))
    if len(used) * size > len(data):
        raise ValueError("more sectors than the file has")
    table = _numbers(b"".join(body[sector * size : (sector + 1) * size] for sector in used))
    directory = _chain(body, table, directory_start, size)
    entries = list(iter_unpack("<64sH50xIQ", directory))
    names = [name[: max(length - 2, 0)].decode("utf-16-le", "replace").lower() for name, length, _, _ in entries]
    if "encryptedpackage" in names:
        raise PermissionError
    _, _, start, length = entries[names.index("workbook" if "workbook" in names else "book")]
    length &= 0xFFFFFFFF
    if length > len(data):
        raise ValueError("a stream longer than the file")
    small_table = _numbers(_chain(body, table, small_table_start, size))
    small_streams = _chain(body, table, entries[0][2], size)
    if length < _SMALL_STREAM:
        return _chain(small_streams, small_table, start, _SMALL_SECTOR)[:length]
    return _chain(body, table, start, size)[:length]


def _chain(body: bytes, table: list[int], sector: int, size: int) -> bytes:
    pieces: dict[int, bytes] = {}
    while sector < _LAST_SECTOR:
        if sector in pieces:
            raise ValueError("a loop of sectors")
        pieces[sector] = body[sector * size : (sector + 1) * size]
        sector = table[sector]
    return b"".join(pieces.values())


def _numbers(data: bytes) -> list[int]:
    return list(unpack_from(f"<{len(data) // 4}I", data))
