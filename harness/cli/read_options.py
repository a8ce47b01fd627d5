"""The flags that say how to read a table's file."""

from typing import Annotated

from typer import Option


def read_options(
    encoding: Annotated[str | None, Option(metavar="NAME", help="Of the table's text.")] = None,
    delimiter: Annotated[str | None, Option(metavar="CHAR", help="Between cells.")] = None,
    quote: Annotated[str | None, Option(metavar="CHAR", help="Around cells, or none.")] = None,
    decimal: Annotated[str | None, Option(metavar="CHAR", help="The decimal mark.")] = None,
    thousands: Annotated[str | None, Option(metavar="CHAR", help="Between thousands.")] = None,
    header_row: Annotated[
        int | None, Option(metavar="LINE", help="The line of column names; 0 for none.")
    ] = None,
    row_names: Annotated[
        bool | None,
        Option("--row-names/--no-row-names", help="Whether the first column is the index."),
    ] = None,
    footer_rows: Annotated[
        int | None, Option(metavar="COUNT", help="Rows at the end that are not data.")
    ] = None,
    skip_lines: Annotated[
        list[int] | None, Option(metavar="LINE", help="Leave this line out. May repeat.")
    ] = None,
    blank_rows: Annotated[str | None, Option(metavar="HOW", help="skip or keep.")] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="Of a workbook or R file.")] = None,
    text_columns: Annotated[
        list[str] | None, Option(metavar="COLUMN", help="Read as text. May repeat.")
    ] = None,
    missing: Annotated[
        list[str] | None, Option(metavar="TEXT", help="Marks a missing value. May repeat.")
    ] = None,
    transpose: Annotated[
        bool | None,
        Option("--transpose/--no-transpose", help="Whether there is a column for each sample."),
    ] = None,
) -> None:
    """Only its signature is used."""
