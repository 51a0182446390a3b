"""Split text into a table: find its comments and its separator."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from ..errors import LimitError, NetworkFileError, NotANetworkError, option, shown
from ..options import Options
from .table import RowBatch, Table, build_table

#: In order of preference: a semicolon file may hold commas, but seldom the reverse.
SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "space"}
_BATCH = 500  # few enough rows that the garbage collector does not start on them
_SAMPLE = 300
_LONGEST_LINE = 5_000_000
_END = "\x00"  # decoding has refused any file that holds it
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
#: EpiHiper describes a table in one line of JSON above it.
JSON_PREAMBLE = re.compile(r'\{\s*".*\}[ \t]*(?=\n\s*[\w"])')
_SPACED_NUMBERS = re.compile(r"\d+[ \t]+\d")
#: Some published tab-separated files have a few lines with spaces instead.
_UNTABBED_LINE = re.compile(r"^\d++(?: ++[\d.]++)++ *+$", re.MULTILINE)
#: networkx.write_edgelist ends each line with a dictionary.
_DICTIONARY = re.compile(r"([ ,\t])(\{(?:'.*)?\})$", re.MULTILINE)
_WEIGHT_IN_DICTIONARY = re.compile(r"'weight': (?:np\.\w+\()?([^,})]+)")


def read_delimited(text: str, options: Options) -> Table:
    """Read comma-, semicolon-, tab-, bar- or space-separated text."""
    options.limits.check("rows", text.count("\n") - text.count("\n\n"))
    separator = options.separator
    if hint := _EXCEL_HINT.match(text):
        separator, text = separator or hint[1], text[hint.end() - 1 :]
    if preamble := JSON_PREAMBLE.match(text):
        text = text[preamble.end() :]
    whole = text
    text, comments, notes = _without_comments(text)
    if preamble:
        notes.append("a line of JSON above the table skipped")
    sample = list(itertools.islice(filter(str.strip, _lines(text)), _SAMPLE))
    if sample and all(map(_DICTIONARY.search, sample)):
        separator = _DICTIONARY.findall(sample[0])[0][0]
        text = _DICTIONARY.sub(lambda found: found[1] + (weight_in(found[2]) or "NA"), text)
        comments.append("source target weight")
    separator = separator or _find_separator(sample)
    if separator == " " and "#" in text:
        text = re.sub(r'[ \t]#[ \t][^"\n]*$', "", text, flags=re.MULTILINE)
    if separator == "\t" and " " in text:
        text = _UNTABBED_LINE.sub(lambda line: "\t".join(line[0].split()), text)
    table = build_table(
        _batches(text, separator),
        options.limits,
        separator=separator,
        decimal=options.decimal,
        comments=comments,
        notes=notes,
    )
    if "#" in whole:
        _check_comments_are_not_rows(whole, table, separator)
    return table


def split_line(line: str, separator: str) -> list[str]:
    """The trimmed cells of one line."""
    try:
        cells = next(_reader([line], separator, quoted='"' in line), [])
    except csv.Error:  # an enormous cell, which reading the whole file will report
        return [line]
    return [cell.strip() for cell in cells]


def weight_in(dictionary: str) -> str | None:
    """The weight in an edge's attributes, as networkx prints them."""
    weight = _WEIGHT_IN_DICTIONARY.search(dictionary)
    return weight[1] if weight else None


def _without_comments(text: str) -> tuple[str, list[str], list[str]]:
    """Blank the comment lines, so that line numbers hold. Return those at the top, and notes."""
    starts = []
    for mark in "#%":
        if mark in text:
            # Where labels such as #12 follow a separator, only "# " can start a comment.
            in_labels = re.search(rf'[,;|\t "]{mark}(?!N/A)\w', text)
            starts.append(rf"{mark}+(?= |$)" if in_labels else rf"{mark}+(?!N/A|[A-Z/0]+[!?])")
    if not starts:
        return text, [], []
    comment = re.compile(rf"^ *(?:{'|'.join(starts)})(.*)", re.MULTILINE)
    top = []
    for number, line in enumerate(_lines(text)):
        if re.match(r"#[,;\t]\w", line):  # a first column headed "#"
            *above, rest = text.split("\n", number)
            text = "\n".join([*above, '"#"' + rest[1:]])
            break
        if found := comment.match(line):
            top.append(found[1].strip())
        elif line.strip(" \t,;"):
            break
    text, count = comment.subn("", text)
    below = count - len(top)
    return text, top, [f"{below:,} comment line(s) among the rows skipped"] if below else []


def _check_comments_are_not_rows(text: str, table: Table, separator: str) -> None:
    """``#1,Bob`` among named people is as likely to be a contact of "#1" as a comment."""
    for found in itertools.islice(re.finditer(r"^#\w.*", text, re.MULTILINE), _SAMPLE):
        cells = split_line(found[0], separator)
        if len(cells) != table.usual_length or cells[0] in table.texts:
            continue
        if len(cells) > 1 and not cells[1].isdecimal() and cells[1] in table.texts[1:]:
            line = text.count("\n", 0, found.start()) + 1
            raise NetworkFileError(
                f"Line {line} could be a comment, or a contact of {shown(cells[0])}. Put a space "
                "after the # if it is a comment, or quotes round the label if it is not."
            )


def _find_separator(sample: list[str]) -> str:
    """Choose the separator that gives most lines the same number of cells, two or more."""
    scores: dict[str, float] = {}
    for separator in SEPARATORS:
        rows = [split_line(line, separator) for line in sample]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            continue
        split, regular = widths.total(), max(widths.values())
        if separator == " ":
            # Spaces inside names, or after commas, split every line too.
            scores[separator] = regular - (0.25 * len(sample) if scores.keys() - {"\t"} else 0)
        elif 2 * sum(bool(_SPACED_NUMBERS.match(row[0])) for row in rows) <= len(rows):
            scores[separator] = (2 * split + regular) / 3
    if sample and not scores:
        raise NotANetworkError(
            "It has one column, and a contact needs two people. If its cells are separated by "
            f"something unusual, give that, as in {option('separator', ':')}."
        )
    if scores.get("\t", 0) >= 0.9 * len(sample) and any(
        re.search(r"[^\W\d] \w", line) for line in sample[1:]
    ):
        scores.pop(" ", None)
    return max(scores, key=scores.__getitem__, default=",")


def _lines(text: str) -> Iterator[str]:
    """The lines of `text` without their ends, split a block at a time to save memory."""

    def blocks() -> Iterator[list[str]]:
        start = 0
        while start <= len(text):
            end = text.find("\n", start + 50_000)
            end = len(text) if end < 0 else end
            if end - start > _LONGEST_LINE:
                raise LimitError(f"It has a line of more than {_LONGEST_LINE:,} characters.")
            yield text[start:end].split("\n")
            start = end + 1

    return itertools.chain.from_iterable(blocks())


def _reader(lines: Iterable[str], separator: str, *, quoted: bool) -> Iterator[list[str]]:
    if not quoted:
        return map(str.split, lines, itertools.repeat(None if separator == " " else separator))
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)


def _batches(text: str, separator: str) -> Iterator[RowBatch]:
    quoted = '"' in text
    # A last line of our own shows whether a quote was left open, for it would be swallowed.
    rows = _reader(itertools.chain(_lines(text), [_END]), separator, quoted=quoted)
    line = 1
    while True:
        batch: list[list[str]] = []
        try:
            batch.extend(itertools.islice(rows, _BATCH))
        except csv.Error:  # a cell beyond csv's size limit
            batch.append([_END + "\n"])
        starts = list(range(line, line + len(batch) + 1))
        if quoted:
            spans = (1 + "".join(row).count("\n") for row in batch)
            starts = list(itertools.accumulate(spans, initial=line))
        line = starts.pop()
        if batch[-1] == [_END]:
            yield batch[:-1], starts[:-1]
            return
        if batch[-1] and _END in batch[-1][-1]:
            raise NetworkFileError(
                f'Line {starts[-1]} opens a quote (") that is never closed. Close or remove it, '
                "unless the file is truncated."
            )
        yield batch, starts
