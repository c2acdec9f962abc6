"""HTTP with retries, resumption and atomic writes."""

import html
import json
import os
import re
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import TypeVar
from urllib.parse import parse_qs, urlsplit

import requests

from cos_etl.errors import InputError
from cos_solver.files import writing

TOKEN_VARIABLE = "EARTHDATA_TOKEN"
LOGIN_HOST = "urs.earthdata.nasa.gov"
LOOPBACK_HOSTS = ("127.0.0.1", "localhost", "::1")
PAUSES_S = (1, 2, 5, 15, 60)
LONGEST_PAUSE_S = 300
# After so many files have failed every try, it is the server that is down.
MOST_GIVEN_UP = 8
TIMEOUTS_S = (30, 300)
PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
CHUNK_BYTES = 2**16

Result = TypeVar("Result")


class DownloadError(OSError):
    """Its message names an address without its query, and never a header."""


class GaveUpError(DownloadError):
    """Every try met a fault that should have passed."""


class _PassingError(Exception):
    def __init__(self, cause: str, pause_s: float = 0) -> None:
        super().__init__(cause)
        self.pause_s = pause_s


@dataclass(frozen=True)
class Token:
    secret: str = field(repr=False)

    @classmethod
    def from_environment(cls) -> "Token":
        secret = os.environ.get(TOKEN_VARIABLE, "").strip()
        if not is_one_word(secret):
            raise InputError(f"set {TOKEN_VARIABLE} to a token from your profile at https://{LOGIN_HOST}")
        return cls(secret)

    def __call__(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        """A case may come from anyone, so its settings must not be able to send the token elsewhere."""
        address = urlsplit(str(request.url))
        host = address.hostname or ""
        if host in LOOPBACK_HOSTS or (address.scheme == "https" and host.endswith(".nasa.gov")):
            request.headers["Authorization"] = f"Bearer {self.secret}"
        return request


def is_one_word(text: str) -> bool:
    """Safe in a header, and on a terminal."""
    return bool(re.fullmatch(r"[!-~]+", text))


def get_json(url: str, parameters: Mapping[str, str], headers: Mapping[str, str]) -> tuple[dict, Mapping[str, str]]:
    """The body and the headers of the answer."""

    def attempt() -> tuple[dict, Mapping[str, str]]:
        with requests.get(url, params=parameters, headers=headers, timeout=TIMEOUTS_S) as response:
            _check(response, url)
            return response.json(), response.headers

    return _retrying(url, attempt)


def download(url: str, target: Path, is_sound: Callable[[Path], bool], token: Token | None = None) -> None:
    """The target appears only once it is whole and sound. An interrupted download goes on where it stopped."""
    target.parent.mkdir(parents=True, exist_ok=True)
    partial, version = (target.with_name(f".{target.name}.{kind}") for kind in ("part", "version"))

    def attempt() -> None:
        _receive(url, partial, version, token)
        if not is_sound(partial):
            partial.unlink()
            raise _PassingError("the answer is not the kind of file that was asked for")

    with writing(target):
        _retrying(url, attempt)
    partial.replace(target)
    version.unlink(missing_ok=True)


def _receive(url: str, partial: Path, version: Path, token: Token | None) -> None:
    headers = {"Accept-Encoding": "identity"}
    if partial.exists() and version.exists() and (known := version.read_text(encoding="utf-8")):
        # With If-Range, a file that has changed meanwhile comes whole.
        headers |= {"Range": f"bytes={partial.stat().st_size}-", "If-Range": known}
    with requests.get(url, headers=headers, auth=token, stream=True, timeout=TIMEOUTS_S) as response:
        if response.status_code == requests.codes.range_not_satisfiable:
            partial.unlink(missing_ok=True)
            raise _PassingError("it cannot be resumed")
        _check(response, url)
        with partial.open("ab" if response.status_code == requests.codes.partial_content else "wb") as file:
            version.write_text(
                response.headers.get("ETag", response.headers.get("Last-Modified", "")), encoding="utf-8"
            )
            for chunk in response.iter_content(CHUNK_BYTES):
                file.write(chunk)


def _check(response: requests.Response, url: str) -> None:
    had_token = "Authorization" in (*response.history, response)[0].request.headers
    if (had_token and response.status_code in (401, 403)) or urlsplit(response.url).hostname == LOGIN_HOST:
        if resolution := _resolution_url(response):
            raise InputError(f"{_without_query(url)} refused access; approve it at {resolution} and run again")
        raise InputError(
            f"{_without_query(url)} refused access; {TOKEN_VARIABLE} may have expired, or the Earthdata profile may "
            'not have approved the application "NASA GESDISC DATA ARCHIVE"'
        )
    if response.status_code in PASSING_STATUSES:
        asked = response.headers.get("Retry-After", "")
        raise _PassingError(f"status {response.status_code}", int(asked) if asked.isdecimal() else 0)
    if not response.ok:
        raise DownloadError(f"{_without_query(url)} answered with status {response.status_code}")


def _resolution_url(response: requests.Response) -> str | None:
    """Where Earthdata asks the user to approve an application or a licence."""
    found: list[object] = [*parse_qs(urlsplit(response.url).query).get("resolution_url", ())]
    body = bytes(islice(chain.from_iterable(response.iter_content(CHUNK_BYTES)), CHUNK_BYTES)).decode(errors="replace")
    with suppress(ValueError, AttributeError):
        found.append(json.loads(body).get("resolution_url"))
    # A server in between may quote the refusal in an error page of its own.
    found += re.findall(r'"resolution_url"\s*:\s*"([^"]+)"', html.unescape(body))
    return next((url for url in found if isinstance(url, str) and url.startswith("http") and is_one_word(url)), None)


def _retrying(url: str, attempt: Callable[[], Result]) -> Result:
    pauses_s = iter(PAUSES_S)
    while True:
        try:
            return attempt()
        except _PassingError as error:
            cause, asked_s = str(error), error.pause_s
        except requests.RequestException as error:
            if isinstance(error, ValueError) and not isinstance(error, requests.JSONDecodeError):
                raise InputError(f"{_without_query(url)} is not a web address") from None
            # Its text could hold a signed address.
            cause, asked_s = type(error).__name__, 0
        pause_s = next(pauses_s, None)
        if pause_s is None:
            raise GaveUpError(f"{_without_query(url)} failed {len(PAUSES_S) + 1} times ({cause}); run again to go on")
        time.sleep(min(max(pause_s, asked_s), LONGEST_PAUSE_S))


def _without_query(url: str) -> str:
    return url.partition("?")[0]
