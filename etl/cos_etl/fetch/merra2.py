"""Finds MERRA-2 granules in NASA's catalogue (CMR), and asks OPeNDAP for a box of them over DAP4."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from urllib.parse import quote, unquote

import numpy as np

from cos_etl.cache import digest
from cos_etl.fetch.download import get_json
from cos_etl.schema.weather_settings import Method
from cos_etl.weather.layouts import Grid, wrap

VERSION = "5.12.4"
SURFACE, RADIATION = "M2T1NXSLV", "M2T1NXRAD"
GLOBE = Grid(tuple(np.arange(361) * 0.5 - 90), tuple(np.arange(576) * 0.625 - 180), 0.5, 0.625)
PAGE_SIZE = 2000
GRANULE_NAME = re.compile(r"MERRA2_(\d{3})\.\w+\.(\d{8})(?=\.nc4)")


@dataclass(frozen=True)
class Subset:
    """Some variables of a collection, in the rows and columns from the first to the last."""

    collection: str
    variables: tuple[str, ...]
    rows: tuple[int, int]
    columns: tuple[int, int]

    def url(self, granule_url: str) -> str:
        rows, columns = (f"[{first}:{last}]" for first, last in (self.rows, self.columns))
        fields = [f"/{name}[0:23]{rows}{columns}" for name in self.variables]
        constraint = ";".join([*fields, "/time", f"/lat{rows}", f"/lon{columns}"])
        return f"{granule_url}.dap.nc4?dap4.ce={quote(constraint, safe='/:;')}"

    def file_name(self, granule_name: str) -> str:
        """Marked with the subset, so that it never replaces a file with another box."""
        return f"{granule_name}.{digest(self)[:8]}.nc4"


@dataclass(frozen=True)
class Granule:
    name: str
    url: str  # of OPeNDAP; empty if the catalogue gives none


def subsets(lat: np.ndarray, lon: np.ndarray, uses: Collection[str], method: Method) -> list[Subset]:
    rows, columns = np.divmod(GLOBE.locate(lat, wrap(lon)), len(GLOBE.lons))
    box = (int(rows.min()), int(rows.max())), (int(columns.min()), int(columns.max()))
    low_wind, wind = ("U10M", "V10M"), ("U10M", "V10M", "U50M", "V50M", "DISPH")
    by_use = {"wind": (*wind, "T2M", "PS"), "solar": (*low_wind, "T2M"), "heat": ("T2M",)}
    if method == "paper":
        by_use = {"wind": wind, "solar": ("TS",), "heat": ("TS",)}
    surface = Subset(SURFACE, tuple(sorted({name for use in uses for name in by_use[use]})), *box)
    return [surface, Subset(RADIATION, ("SWGDN",), *box)] if "solar" in uses else [surface]


def find_granules(catalog_url: str, collection: str, days: Sequence[date]) -> dict[date, Granule]:
    """Those that are published. Where a day was reprocessed, the higher stream number wins."""
    found = []
    for item in _search(catalog_url, collection, min(days), max(days)):
        record = item.get("umm", {})
        for link in [{"URL": record.get("GranuleUR", "")}, *record.get("RelatedUrls", ())]:
            if name := GRANULE_NAME.search(unquote(link.get("URL", ""))):
                url = link["URL"].removesuffix(".html") if link.get("Subtype") == "OPENDAP DATA" else ""
                # The cloud service is preferred to the servers that it replaces.
                found.append((bool(url), name[1], "/collections/" in url, name[2], name[0], url))
    by_day = {datetime.strptime(day, "%Y%m%d").date(): Granule(name, url) for *_, day, name, url in sorted(found)}
    return {day: by_day[day] for day in days if day in by_day}


def _search(catalog_url: str, collection: str, first: date, last: date) -> Iterator[dict]:
    query = {
        "short_name": collection,
        "version": VERSION,
        "temporal": f"{first}T00:00:00Z,{last}T23:59:59Z",
        "page_size": str(PAGE_SIZE),
    }
    headers: dict[str, str] = {}
    while True:
        page, answer = get_json(f"{catalog_url.rstrip('/')}/search/granules.umm_json", query, headers)
        yield from page.get("items", ())
        following = {"CMR-Search-After": answer.get("CMR-Search-After", "")}
        if not page.get("items") or not answer.get("CMR-Search-After") or following == headers:
            return
        headers = following
