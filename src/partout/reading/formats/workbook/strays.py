"""A space typed far from a table, which would make calamine set memory aside for every cell up to it."""

import re
from io import BytesIO
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

_SPACES = rb"(?:\s|\xc2\xa0|&#(?:9|10|13|32|160);)*+"
_XLSX_CELL = re.compile(
    rb"""<c (r="\w{2,12}")[^<>]{0,80}?t="(?:s"[^<>]{0,80}><v>(\d{1,9})</v>"""
    rb"""|inlineStr"[^<>]{0,80}><is><t[^<>]{0,80}>%b</t></is>|str"[^<>]{0,80}><v[^<>]{0,80}>%b</v>)</c>"""
    % (_SPACES, _SPACES)
)
_ODS_CELL = re.compile(
    rb"""<table:table-cell ([^<>]{0,400})><text:p>(?:\s|\xc2\xa0|<text:s[^<>]{0,40}/>)*+</text:p></table:table-cell>"""
)
_ODS_KEPT = re.compile(rb'table:number-[\w-]+="\d+"')


def without_spaces(data: bytes) -> bytes:
    """The same xlsx or ods workbook, in which each cell that has only spaces is empty."""
    copy = BytesIO()
    with ZipFile(BytesIO(data)) as archive, ZipFile(copy, "w") as cleaned:
        shared = [name for name in archive.namelist() if name.lower().endswith("sharedstrings.xml")]
        strings = fromstring(archive.read(shared[0])) if shared else ()
        blank = {k for k, string in enumerate(strings) if not "".join(string.itertext()).strip()}

        def emptied(cell: re.Match[bytes]) -> bytes:
            return b"<c %b/>" % cell[1] if cell[2] is None or int(cell[2]) in blank else cell[0]

        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            if name == "content.xml":
                content = _ODS_CELL.sub(_emptied_ods, content)
            elif name.endswith(".xml"):
                content = _XLSX_CELL.sub(emptied, content)
            cleaned.writestr(name, content)
    return copy.getvalue()


def _emptied_ods(cell: re.Match[bytes]) -> bytes:
    if b'value-type="string"' not in cell[1] or b"table:formula" in cell[1]:
        return cell[0]
    return b"<table:table-cell %b/>" % b" ".join(_ODS_KEPT.findall(cell[1]))
