"""A loopback stand-in for the Climate Data Store, after its client's documentation and OGC API Processes."""

import json
import threading
import zipfile
from http.server import ThreadingHTTPServer
from pathlib import Path

import numpy as np
import xarray as xr

from tests.support import earthdata
from tests.support.weather import save

KEY = "mock-key-1234"
DATASET = "reanalysis-era5-single-levels"
VARIABLES = {
    "10m_u_component_of_wind": ("u10", 3),
    "10m_v_component_of_wind": ("v10", 4),
    "100m_u_component_of_wind": ("u100", 6),
    "100m_v_component_of_wind": ("v100", 8),
    "2m_temperature": ("t2m", 270),
    "skin_temperature": ("skt", 268),
    "surface_pressure": ("sp", 9e4),
    "surface_solar_radiation_downwards": ("ssrd", 720_000),
}


def era5_zip(request: dict, file: Path) -> Path:
    north, west, south, east = request["area"]
    (year,), (month,) = request["year"], request["month"]
    times = [f"{year}-{month}-{day}T{time}" for day in request["day"] for time in request["time"]]
    axes = {
        "valid_time": np.array(times, dtype="datetime64[s]"),
        "latitude": np.arange(north, south - 0.1, -0.25),
        "longitude": np.arange(west, east + 0.1, 0.25),
    }
    shape = [len(axis) for axis in axes.values()]
    fields = {
        name: (list(axes), np.full(shape, value, "f4")) for name, value in map(VARIABLES.get, request["variable"])
    }
    file.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(file, "w") as archive:
        for kind in ("instant", "accum"):
            if own := {name: field for name, field in fields.items() if (name == "ssrd") == (kind == "accum")}:
                part = save(xr.Dataset(own, axes), file.with_suffix(".part"))
                archive.write(part, f"data_stream-oper_stepType-{kind}.nc")
                part.unlink()
    return file


class ClimateStore(ThreadingHTTPServer):
    def __init__(self, scratch: Path) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.scratch = scratch
        self.end = "2015-12-31T00:00:00Z"
        self.has_licence = True
        self.failing_month: str | None = None
        # The status with which a month's request is turned away.
        self.rejections: dict[str, int] = {}
        self.jobs: list[dict] = []
        self.polls: list[str] = []
        self.keyed_downloads = 0
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()


class Handler(earthdata.Handler):
    server: ClimateStore

    def do_GET(self) -> None:
        server = self.server
        match self.path.partition("?")[0].split("/")[1:]:
            case ["api", "catalogue", "v1", "messages"]:
                self.reply({"messages": []})
            case ["api", "catalogue", "v1", "collections", name] if name == DATASET:
                self.reply({"id": name, "extent": {"temporal": {"interval": [["1940-01-01T00:00:00Z", server.end]]}}})
            case ["cache", job]:
                server.keyed_downloads += "PRIVATE-TOKEN" in self.headers
                self.answer(200, era5_zip(server.jobs[int(job)], server.scratch / "result.zip").read_bytes())
            case _ if self.headers["PRIVATE-TOKEN"] != KEY:
                self.reply({"title": "Authentication failed", "detail": f"no {self.headers['PRIVATE-TOKEN']}"}, 401)
            case ["api", "retrieve", "v1", "processes", name] if name == DATASET:
                self.reply({"id": name})
            case ["api", "retrieve", "v1", "jobs", job]:
                server.polls.append(job)
                self.reply({"status": "running" if len(server.polls) == 1 else self.outcome(job), "jobID": job})
            case ["api", "retrieve", "v1", "jobs", job, "results"] if self.outcome(job) == "failed":
                self.reply({"title": "The job has failed", "traceback": "MARS returned no data"}, 400)
            case ["api", "retrieve", "v1", "jobs", job, "results"]:
                self.reply({"asset": {"value": {"type": "application/zip", "href": f"{server.url}/cache/{job}"}}})
            case _:
                self.answer(404)

    def do_POST(self) -> None:
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["inputs"]
        assert self.path == f"/api/retrieve/v1/processes/{DATASET}/execution"
        if not self.server.has_licence:
            return self.reply(
                {"title": "required licences not accepted", "detail": f"see {self.server.url}/terms"}, 403
            )
        if status := self.server.rejections.get(request["month"][0]):
            return self.reply({"title": "not queued"}, status)
        self.server.jobs.append(request)
        job = f"{self.server.url}/api/retrieve/v1/jobs/{len(self.server.jobs) - 1}"
        return self.reply({"status": "accepted", "links": [{"rel": "monitor", "href": job}]}, 201)

    def outcome(self, job: str) -> str:
        return "failed" if self.server.jobs[int(job)]["month"] == [self.server.failing_month] else "successful"

    def reply(self, body: dict, status: int = 200) -> None:
        self.answer(status, json.dumps(body).encode())
