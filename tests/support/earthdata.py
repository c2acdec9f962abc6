"""A loopback stand-in for CMR, OPeNDAP (DAP4) and the GPW and GADM file servers."""

import json
import re
import threading
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, quote, unquote, urlsplit

import numpy as np

from cos_etl.weather.netcdf import LIBRARY_LOCK
from tests.support.weather import merra2, save

TOKEN = "mock.token-1234"
PAGE_SIZE = 2
COLLECTIONS = {
    "M2T1NXSLV": ("slv", {"U10M": 3, "V10M": 4, "U50M": 6, "V50M": 8, "T2M": 270, "TS": 268, "PS": 9e4, "DISPH": 0}),
    "M2T1NXRAD": ("rad", {"SWGDN": 200}),
}


class Earthdata(ThreadingHTTPServer):
    def __init__(self, scratch: Path) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.scratch = scratch
        self.last_day = date(2015, 12, 31)
        self.unlinked_days: set[date] = set()
        # The status with which every download is refused, and the chunks of its body.
        self.refusal: tuple[int, list[str]] | None = None
        self.files: dict[str, bytes] = {}
        # What the next downloads meet: a status, "cut" or "page".
        self.faults: list[int | str] = []
        self.requests: list[tuple[str, dict[str, str]]] = []
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def downloads(self) -> list[str]:
        return sorted(path for path, _ in self.requests if not path.startswith("/search"))


class Handler(BaseHTTPRequestHandler):
    server: Earthdata

    def do_GET(self) -> None:
        address = urlsplit(self.path)
        query = {name: values[0] for name, values in parse_qs(address.query).items()}
        self.server.requests.append((unquote(self.path), dict(self.headers)))
        if address.path == "/search/granules.umm_json":
            return self.search(query)
        if "gadm" not in address.path and self.headers["Authorization"] != f"Bearer {TOKEN}":
            return self.answer(401)
        if self.server.refusal:
            return self.answer_in_chunks(*self.server.refusal)
        fault = next(iter(self.server.faults), None)
        del self.server.faults[:1]
        if isinstance(fault, int):
            return self.answer(fault)
        if fault == "page":
            return self.answer(200, b"<html>Maintenance</html>")
        if address.path.endswith(".dap.nc4"):
            return self.answer(200, self.subset(unquote(address.path), query["dap4.ce"]), cut=fault == "cut")
        if address.path not in self.server.files:
            return self.answer(404)
        body = self.server.files[address.path]
        version = f'"{hash(body)}"'
        skipped = int(self.headers["Range"][6:-1]) if self.headers["If-Range"] == version else 0
        return self.answer(206 if skipped else 200, body[skipped:], {"ETag": version}, fault == "cut")

    def search(self, query: dict[str, str]) -> None:
        """The second day of each month was reprocessed, and is listed in both streams."""
        first, last = (date.fromisoformat(time[:10]) for time in query["temporal"].split(","))
        days = [first + timedelta(days=n) for n in range((min(last, self.server.last_day) - first).days + 1)]
        items = [
            self.granule(query, day, stream) for day in days for stream in ((401, 400) if day.day == 2 else (400,))
        ]
        start = int(self.headers.get("CMR-Search-After", 0))
        page = items[start : start + PAGE_SIZE]
        headers = {"CMR-Search-After": str(start + PAGE_SIZE)} if page else {}
        self.answer(200, json.dumps({"hits": len(items), "items": page}).encode(), headers)

    def granule(self, query: dict[str, str], day: date, stream: int) -> dict:
        name = f"MERRA2_{stream}.tavg1_2d_{COLLECTIONS[query['short_name']][0]}_Nx.{day:%Y%m%d}.nc4"
        identity = f"{query['short_name']}.{query['version']}:{name}"
        service = f"{self.server.url}/collections/C1-GES_DISC/granules/{quote(identity)}"
        links = [
            {"Type": "GET DATA", "URL": f"{self.server.url}/data/{name}"},
            {"Type": "USE SERVICE API", "Subtype": "OPENDAP DATA", "URL": service},
        ]
        return {"umm": {"GranuleUR": identity, "RelatedUrls": links[: 1 if day in self.server.unlinked_days else 2]}}

    def subset(self, path: str, constraint: str) -> bytes:
        collection, day = re.search(r"granules/(\w+).*\.(\d{8})\.", path).groups()
        asked = {part[1:].partition("[")[0]: re.findall(r"\[(\d+):(\d+)\]", part) for part in constraint.split(";")}
        rows, columns = (np.arange(int(asked[axis][0][0]), int(asked[axis][0][1]) + 1) for axis in ("lat", "lon"))
        dataset = merra2(
            date.fromisoformat(day), 24, rows * 0.5 - 90, columns * 0.625 - 180, **COLLECTIONS[collection][1]
        )
        fields = [name for name in asked if name not in dataset.coords]
        assert all(name in COLLECTIONS[collection][1] for name in fields)
        assert all(asked[name] == [("0", "23"), *asked["lat"], *asked["lon"]] for name in fields)
        with LIBRARY_LOCK:
            return save(dataset[fields], self.server.scratch / "subset.nc4").read_bytes()

    def answer(self, status: int, body=b"", headers=None, cut=False) -> None:
        self.send_response(status)
        for name, value in {"Content-Length": str(len(body)), **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if cut else body)

    def answer_in_chunks(self, status: int, chunks: list[str]) -> None:
        self.send_response(status)
        self.send_header("Transfer-Encoding", "chunked")
        self.end_headers()
        self.wfile.write("".join(f"{len(chunk):x}\r\n{chunk}\r\n" for chunk in [*chunks, ""]).encode())

    def log_message(self, *arguments) -> None:
        """Keeps the tests' output clean."""
