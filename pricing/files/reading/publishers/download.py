"""Fetching a central bank's rates."""

import datetime as dt
import http.client
import time
import urllib.error
import urllib.request

from pricing.files.reading.publishers.files import Published, published_in
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.version import VERSION

SITES = {"ECB": "https://www.ecb.europa.eu", "CNB": "https://www.cnb.cz"}
TIMEOUT_SECONDS = 20.0
_MOST_BYTES = 20 * 2**20
_CNB_DAY = "/cs/financni-trhy/devizovy-trh/kurzy-devizoveho-trhu/kurzy-devizoveho-trhu/denni_kurz.txt"
# The ECB's short file covers 90 days, and a rate may be five business days old.
_RECENT = dt.timedelta(80)


def download_rates(publisher: str, date: dt.date, today: dt.date) -> Published:
    """The CNB's rates in force on `date`, or the ECB's for a period that includes it."""
    if publisher == "CNB":
        path = f"{_CNB_DAY}?date={date:%d.%m.%Y}"
    else:
        path = "/stats/eurofxref/eurofxref-hist" + ("-90d.xml" if today - date <= _RECENT else ".zip")
    address = SITES[publisher] + path
    data = _fetch(publisher, address)
    try:
        published = published_in(data, path.partition("?")[0].rpartition("/")[2])
    except AliquotError:
        published = None
    if not isinstance(published, Published) or published.needs_id:
        raise _failure(publisher, address, tr("the answer is not a file of rates"))
    return published


def _fetch(publisher: str, address: str) -> bytes:
    request = urllib.request.Request(address, headers={"User-Agent": f"Aliquot/{VERSION}"})
    deadline, data = time.monotonic() + TIMEOUT_SECONDS, b""
    try:
        with urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS) as response:
            # The time-out of a socket starts again with every byte, so a trickle needs the deadline too.
            while chunk := response.read1(2**16):
                data += chunk
                if time.monotonic() > deadline:
                    raise TimeoutError
                if len(data) > _MOST_BYTES:
                    raise _failure(publisher, address, tr("the answer is not a file of rates"))
            if response.length:
                raise _failure(publisher, address, tr("the connection broke off"))
    except urllib.error.HTTPError as error:
        raise _failure(publisher, address, tr("the server answered {code}", code=error.code)) from error
    except (OSError, http.client.HTTPException) as error:
        reason = getattr(error, "reason", error)
        late = tr("no answer within {seconds:g} seconds", seconds=TIMEOUT_SECONDS)
        raise _failure(publisher, address, late if isinstance(reason, TimeoutError) else str(reason)) from error
    return data


def _failure(publisher: str, address: str, cause: str) -> AliquotError:
    return AliquotError(
        tr(
            "The rates of the {publisher} were not downloaded: {cause}. Check the connection, "
            "or save {address} in a browser and import that file.",
            publisher=publisher,
            cause=cause,
            address=address,
        )
    )
