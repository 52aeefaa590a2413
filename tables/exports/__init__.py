"""An edition as a file."""

from importlib import import_module

from tables.models import Edition

# The module and function that write each format. They are loaded on use, as some are slow to import.
_WRITERS = {
    "csv": ("lists", "as_csv"),
    "json": ("lists", "as_json"),
    "xlsx": ("workbook", "as_xlsx"),
    "xml": ("enettet", "as_xml"),
    "pdf": ("booklet", "as_pdf"),
}
FORMATS = tuple(_WRITERS)


def export(edition: Edition, file_format: str) -> bytes:
    """Return the edition as a file.

    XLSX and PDF are in the active language, and the other formats are the same in every language.
    """
    module, function = _WRITERS[file_format]
    return getattr(import_module(f"{__name__}.{module}"), function)(edition)


def file_name(edition: Edition, file_format: str) -> str:
    return f"omregningstabeller-{edition.valid_from}-{edition.pk}.{file_format}"
