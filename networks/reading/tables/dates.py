"""Read dates and date-times, in their usual spellings, as seconds on the local clock."""

import re
import warnings
from collections.abc import Iterable
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from ..errors import NetworkFileError, option, shown
from .values import Floats

ORDERS = ("dmy", "mdy", "ymd")

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DAY = r"\d\d?(?:st|nd|rd|th|\.)?"
_CLOCK = r"\d\d?(?::\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?| ?[ap]\.?m\.?)"
CLOCK = re.compile(_CLOCK, re.IGNORECASE)
#: Only a text with a day, a month and a year is given to pandas, which would invent the rest.
DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
    r"(?:(?P<figures>\d{1,4}[-/.] ?\d\d?[-/.] ?\d{1,4})"
    rf"|{_DAY}[-/ ]?{_MONTH},?[-/ ]?(?:\d{{4}}|\d\d(?![\d:]))|\d{{4}}[-/ ]{_MONTH}[-/ ]\d\d?"
    rf"|{_MONTH} +{_DAY},?(?: {_CLOCK}(?: UTC| GMT)?)? \d{{4}}"
    r"|(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?=T\d|(?:[0-2]\d[0-5]\d[0-5]\d)?$))",
    re.IGNORECASE,
)
_AFTER_DATE = re.compile(
    rf"\.?(?:(?:T|,? +(?:at )?)(?:{_CLOCK}|(?:\d\d){{1,3}})"
    r" ?(?:Z|UTC|GMT|[-+]\d\d?(?::?\d\d)?)?|\d{6})?",
    re.IGNORECASE,
)
_OFFSET = re.compile(r"\d(?:Z$| ?(?:UTC|GMT))|[:T][\d.,]+ ?(?:[ap]m ?)?[-+]\d\d", re.IGNORECASE)
#: pandas reads "GMT+2" as two hours behind Greenwich, and people mean two hours ahead.
_NAMED_OFFSET = re.compile(r"(?:UTC|GMT) ?(?=[-+]\d)", re.IGNORECASE)


def read_dates(texts: Iterable[str], order: str | None, zone: ZoneInfo | None) -> Floats:
    """The seconds since 1970 on the clocks of `zone`, or NaN for what is not a date.

    A time with an offset is moved to `zone`, or to UTC. One without stays as it is written.
    """
    found = [DATE.match(_NAMED_OFFSET.sub("", text)) for text in texts]
    figures = dict.fromkeys(each["figures"] for each in found if each and each["figures"])
    standard = _in_standard_order(list(figures), order)

    def rewritten(date: re.Match[str] | None) -> str:
        if date is None or not _AFTER_DATE.fullmatch(date.string, date.end()):
            return ""
        if not date["figures"]:
            return date.string
        day = standard[date["figures"]]
        return day and day + date.string[date.end() :]

    written = pd.Series(list(map(rewritten, found)), dtype=object)
    has_offset = np.array([bool(_OFFSET.search(text)) for text in written], dtype=bool)
    seconds = np.empty(len(written))
    seconds[~has_offset] = _parse(written[~has_offset])
    seconds[has_offset] = on_local_clock(_parse(written[has_offset]), zone)
    return seconds


def on_local_clock(seconds: Floats, zone: ZoneInfo | None) -> Floats:
    """Move Unix times by the offset that `zone` had at each of them."""
    if zone is None:
        return seconds
    usual = np.clip(np.nan_to_num(seconds), 0, 2**32).astype(np.int64)  # strays are refused later
    moments = pd.to_datetime(usual, unit="s", utc=True)
    offsets = moments.tz_convert(zone).tz_localize(None) - moments.tz_localize(None)
    return np.asarray(seconds + offsets.total_seconds().to_numpy())


def _parse(texts: "pd.Series[str]") -> Floats:
    seconds = np.full(len(texts), np.nan)
    for spelling in ("ISO8601", "mixed"):  # the first is far quicker
        left = np.isnan(seconds)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            dates = pd.to_datetime(texts[left], format=spelling, utc=True, errors="coerce")
        since = dates.dt.tz_localize(None).to_numpy("datetime64[ms]") - np.datetime64(0, "ms")
        seconds[left] = since / np.timedelta64(1, "s")
    return seconds


def _in_standard_order(dates: list[str], order: str | None) -> dict[str, str]:
    """Each date in figures as year-month-day, or "" if it is no date in the column's order."""
    readings = {each: [_standard(date, each) for date in dates] for each in ORDERS}
    if order is None:
        fewest = min(reading.count("") for reading in readings.values())
        order, *rivals = (each for each in ORDERS if readings[each].count("") == fewest)
        for at, date in enumerate(dates):
            meanings = {readings[each][at]: each for each in reversed((order, *rivals))}
            if len(meanings) > 1:
                lines = [
                    f"  {option('date_order', each)}: {meaning or 'it is a mistake'}"
                    for meaning, each in reversed(meanings.items())
                ]
                heading = f"The order of day and month is unclear in {shown(date)}. Choose one:"
                raise NetworkFileError("\n".join([heading, *lines]))
    return dict(zip(dates, readings[order], strict=True))


def _standard(date: str, order: str) -> str:
    parts = re.findall(r"\d+", date)
    order = "ymd" if len(parts[0]) == 4 else order
    spelling = " ".join(f"%{part}" for part in order)
    if len(parts[order.index("y")]) == 4:
        spelling = spelling.replace("y", "Y")
    try:
        return datetime.strptime(" ".join(parts), spelling).date().isoformat()
    except ValueError:
        return ""
