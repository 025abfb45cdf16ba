"""The flags that say how files are read."""

from typing import TYPE_CHECKING, Annotated

import typer

from splinefit.cli.flags.declaring import READING, SWITCH, Text, flag, numbers, place

if TYPE_CHECKING:
    from splinefit.readers import ReadOptions

Points = Annotated[
    list[str],
    typer.Argument(
        metavar="POINTS",
        help="Tables, spreadsheets, DXF drawings, meshes or clouds; - for standard input.",
    ),
]


def reading(
    columns: Annotated[
        Text, flag(READING, "X,Y,Z", "Two or three names or positions from 1; or 'all' sets.")
    ] = None,
    group_by: Annotated[
        Text, flag(READING, "COLUMN", "The column that tells curves apart, or 'blank' or 'none'.")
    ] = None,
    sheet: Annotated[
        Text, flag(READING, "NAME", "A workbook's sheet: a name, or a position from 1.")
    ] = None,
    delimiter: Annotated[Text, flag(READING, "MARK", "One character, 'tab' or 'space'.")] = None,
    decimal: Annotated[Text, flag(READING, "MARK", "The decimal mark: a point or a comma.")] = None,
    encoding: Annotated[Text, flag(READING, "NAME", "The text's encoding, such as cp1251.")] = None,
    skip_bad_rows: Annotated[
        bool, flag(READING, SWITCH, "Leave out rows with a bad value.", "--skip-bad-rows")
    ] = False,
    no_data: Annotated[
        Text, flag(READING, "V,...", "Leave out rows with this value, such as -9999.")
    ] = None,
) -> "ReadOptions":
    from splinefit.columns import is_every_set
    from splinefit.readers import ReadOptions

    return ReadOptions(
        columns=columns
        if columns is None or is_every_set(columns)
        else [place(each, "--columns") for each in columns.split(",")],
        group_by=None if group_by is None else place(group_by, "--group-by"),
        sheet=None if sheet is None else place(sheet, "--sheet"),
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        skip_bad_rows=skip_bad_rows,
        no_data=numbers(no_data, "--no-data"),
    )
