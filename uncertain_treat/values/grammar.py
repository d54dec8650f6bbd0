"""The value grammar: a number, a word or a distribution, then a unit. It is parsed, never evaluated."""

import re
from dataclasses import dataclass, field
from typing import TypeAlias

from .. import limits
from ..errors import InputError, quote
from .numbers import NUMBER, Mark, decimal_mark, parse_number, write_number

_CALL = re.compile(r"([A-Za-z][\w.-]*)\s*\(")
_QUOTED = r"""  "[^"]*" | '[^']*' | “[^”]*”  """
_PIECE = re.compile(rf"""{_QUOTED} | \[[^\[\]]*\] | [,;()] | [^,;()\[\]"'“]+""", re.VERBOSE)
_SEPARATORS = {"uniform": 1, "loguniform": 1, "normal": 1, "triangular": 2, "pert": 2, "lognormal": 0}
_BARE_WORD = re.compile(r"[^\W\d][\w.+-]*")


class Word(str):
    """An argument that is text, whatever it looks like."""


Argument: TypeAlias = float | Word | list[float]


@dataclass(frozen=True)
class Call:
    """A distribution as written, such as normal(79, 8, low=55)."""

    name: str
    positional: list[Argument]
    named: dict[str, Argument] = field(default_factory=dict)

    def __str__(self) -> str:
        bare = self.name == "choice"
        named = [f"{key}={_write(value, False)}" for key, value in self.named.items()]
        return f"{self.name}({', '.join([_write(value, bare) for value in self.positional] + named)})"


def _write(argument: Argument, bare: bool) -> str:
    if isinstance(argument, list):
        return f"[{', '.join(map(write_number, argument))}]"
    if not isinstance(argument, Word):
        return write_number(argument)
    if bare and _BARE_WORD.fullmatch(argument):
        return argument
    return f"'{argument}'" if '"' in argument else f'"{argument}"'


def parse(text: str, mark: Mark = ".", *, words: bool = False) -> tuple[float | Word | Call, str]:
    """What `text` holds, and its unit. With `words`, anything but a choice is one word."""
    if len(text) > limits.VALUE_CHARACTERS:
        raise InputError(
            f"the value is over the limit of {limits.VALUE_CHARACTERS:,} characters. Shorten it."
        )
    if text != text.strip() or "\n" in text or "\t" in text:
        text = re.sub(r"[\n\t]", " ", text).strip()
    if not text:
        raise InputError('the value is empty. Give a number or a distribution, such as "uniform(1, 2) mg/L".')
    if any(character < " " or "\ud800" <= character <= "\udfff" for character in text):
        raise InputError("the value holds a control character. Type it again.")
    call = _CALL.match(text)
    if call and (not words or call[1].casefold() == "choice"):
        pieces, unit = _bracketed(text, call.end())
        return _call(call[1].casefold().replace("-", ""), pieces, mark), unit
    if words:
        return Word(text), ""
    symbol = text[0] if text[0] in "€$" else ""  # "$5/kg"
    body = text.removeprefix(symbol).lstrip()
    if not (number := NUMBER.match(body)):
        return Word(text), ""
    unit = body[number.end() :].strip()
    if re.match(r"(-|–|\.\.|to\b|±|\+/?-)\s*[0-9.]", unit) or ".." in number[0]:
        cure = "Say how it is spread, as in uniform(low, high) or normal(mean, sd)."
        raise InputError(f"{quote(text)} is a range with no shape. {cure}")
    # The class of `text` tells whether it came from a numeric cell.
    scale = re.match(r"[kKM]\b", unit) if symbol else None  # "$285k"
    unit = f"{scale[0].replace('K', 'k')}{symbol}{unit[1:]}" if scale else symbol + unit
    return parse_number(type(text)(number[0]), mark), unit


def _bracketed(text: str, position: int) -> tuple[list[str], str]:
    """The pieces up to the closing bracket, and what follows it."""
    pieces: list[str] = []
    while (piece := _PIECE.match(text, position)) and piece[0] != "(":
        position = piece.end()
        if piece[0] == ")":
            return pieces, text[position:].strip()
        pieces.append(piece[0])
    cure = "Close each one, and put a name that holds brackets in quotes."
    raise InputError(f"{quote(text)} has a bracket or quote that is unmatched or nested. {cure}")


def _split(pieces: list[str], name: str) -> list[str]:
    """The arguments. Semicolons separate them if there are any, which leaves commas to be decimal."""
    separator = ";" if ";" in pieces else ","
    decimal = set() if separator == ";" else _decimal_commas(pieces, name)
    arguments = [""]
    for i, piece in enumerate(pieces):
        if piece == separator and i not in decimal:
            arguments.append("")
        else:
            arguments[-1] += piece
    arguments = [argument.strip() for argument in arguments]
    return arguments if arguments[-1] else arguments[:-1]


def _decimal_commas(pieces: list[str], name: str) -> set[int]:
    """The commas that stand inside numbers, as in uniform(0,5, 1,5) but not in uniform(1,20)."""
    commas = {i for i, piece in enumerate(pieces[:-1]) if piece == "," and "=" not in pieces[i + 1]}
    tight = {i for i in commas if i and pieces[i - 1][-1].isdigit() and pieces[i + 1][0].isdigit()}
    loose = commas - tight
    if len(loose) == _SEPARATORS.get(name):
        return tight
    mixed = tight and loose and len(commas) != _SEPARATORS.get(name)
    if mixed or any(re.match(r"0[0-9]", pieces[i + 1]) for i in tight):
        raise InputError(
            f"a comma in {quote(''.join(pieces))} is ambiguous. Leave out thousands separators and put a "
            'space after each comma; with decimal commas, separate by semicolons, as in "0,5; 1,5".'
        )
    return set()


def _call(name: str, pieces: list[str], mark: Mark) -> Call:
    texts = _split(pieces, name)
    mark = decimal_mark(
        (text.rpartition("=")[2] for text in texts), "?" if ";" in pieces and mark == "." else mark
    )
    call = Call(name, [])
    for text in texts:
        if named := re.fullmatch(r"(\w+)\s*=\s*(.*)", text):
            if (key := named[1].casefold()) in call.named:
                raise InputError(f"{key}= is given twice. Keep one.")
            call.named[key] = _argument(named[2], mark)
        elif call.named:
            raise InputError(f"{quote(text)} follows a named argument. Put the named ones last.")
        else:
            call.positional.append(_argument(text, mark))
    return call


def _argument(text: str, mark: Mark) -> Argument:
    if not text:
        raise InputError("an argument is empty. Remove the extra comma, or fill it in.")
    if re.fullmatch(_QUOTED, text, re.VERBOSE):
        return Word(text[1:-1])
    if text[0] == "[" and text[-1] == "]":
        items = _split(re.findall(r"[,;]|[^,;]+", text[1:-1]) or [" "], "list")
        return [parse_number(item, mark) for item in items]
    if NUMBER.fullmatch(text):
        return parse_number(text, mark)
    if re.search(r"""["'“\[]""", text):
        raise InputError(f"{quote(text)} is not one argument. Separate arguments with commas.")
    return Word(text)
