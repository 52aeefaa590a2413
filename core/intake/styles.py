"""What a workbook's styles say about the cells that have them."""

# parent, name and attributes of an element
Tag = tuple[str, str, dict[str, str]]


def number_formats(styles: list[Tag]) -> dict[str, tuple[int, str | None]]:
    """Return the number format of each style: its id, and its code unless it is built in."""
    codes = {
        attributes["numFmtId"]: attributes.get("formatCode", "")
        for parent, name, attributes in styles
        if (parent, name) == ("numFmts", "numFmt")
    }
    formats = (xf.get("numFmtId", "0") for *path, xf in styles if path == ["cellXfs", "xf"])
    return {str(style): (int(format_id), codes.get(format_id)) for style, format_id in enumerate(formats)}


def struck_styles(styles: list[Tag]) -> list[str]:
    """Return the styles whose font is struck through."""
    struck, font = set(), -1
    for parent, name, attributes in styles:
        if name == "font":  # those of conditional formats come after the cells' own
            font += 1
        elif (parent, name) == ("font", "strike") and attributes.get("val", "1") in ("1", "true"):
            struck.add(str(font))
    fonts = (xf.get("fontId") for *path, xf in styles if path == ["cellXfs", "xf"])
    return [str(style) for style, font_id in enumerate(fonts) if font_id in struck]
