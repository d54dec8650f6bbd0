"""Binds inputs that belong together, such as a carbon's K and n, to one drawn row of a table."""

from dataclasses import dataclass

from ..errors import InputError
from ..readers.named_rows import read_row_table
from ..spec import Default, Input, Model, Table
from ..values.grammar import Call, Word
from .binder import Binder
from .lookup import Slot
from .resolved import Binding, Lookup


@dataclass(frozen=True)
class _Rows:
    values: dict[str, tuple[float, ...]]  # by the row's name
    basis: str
    source: str

    @property
    def any_row(self) -> Default:
        text = str(Call("choice", [Word(name) for name in self.values]))
        return Default(text, self.basis, self.source)  # type: ignore[arg-type]


def bind_rows(binder: Binder, model: Model, table: Table) -> None:
    """Columns that are left unbound are looked up as plain inputs, or reported missing."""
    finder, option = binder.finder, binder.option
    own = [slot for key in table.columns if (slot := finder.slot(option, key))]
    by_row = [slot for key in (table.choice, table.file) if (slot := finder.slot(option, key))]
    if own and (not _all_site_wide(own) or _all_site_wide(by_row)):  # the user's values beat the rows
        if len(own) < len(table.columns):
            finder.take(own[0])
            raise InputError(
                f"{' and '.join(table.columns)} belong together. Give both, or set {table.choice}."
            )
        return
    file = finder.slot(option, table.file)
    rows = _from_file(binder, file, model, table) if file else _built_in(table, binder.contaminant or "")
    if rows is None:
        for unused in by_row:
            finder.take(unused)
        binder.bindings |= dict.fromkeys(table.columns if file else ())
        return
    wanted = Input(f"row of {' and '.join(table.columns.values())}", "", choices=tuple(rows.values))
    found = finder.variable(option, table.choice, wanted, rows.any_row, shared=not file or file.is_site_wide)
    for key, column in zip(table.columns, zip(*rows.values.values(), strict=True), strict=True):
        binder.bindings[key] = (
            Binding(found.variable.name, Lookup(tuple(map(float, column)))) if found else None
        )


def _all_site_wide(slots: list[Slot]) -> bool:
    return all(slot.is_site_wide for slot in slots)


def _built_in(table: Table, contaminant: str) -> _Rows | None:
    if contaminant not in table.rows:
        return None
    return _Rows(dict(table.rows[contaminant]), "published", table.sources[contaminant])


def _from_file(binder: Binder, slot: Slot, model: Model, table: Table) -> _Rows | None:
    finder = binder.finder
    if file := finder.text(slot, table.file, "table's file name", is_file=True):
        with finder.problems.at(slot.entry.place):
            values = read_row_table(file.value.text, finder.files, model, table)
            return _Rows(values, "given", file.value.source or file.value.text)
    return None
