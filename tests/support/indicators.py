"""Monthly indicators with known figures, and a stand-in for the World Bank that serves them."""

import json
import re

import numpy as np
import pandas as pd

from tests.support.publisher import Reply

SERIES = {"DPANUSSPB": "usd_rate", "CPTOTNSXN": "cpi", "TOTRESV": "reserves"}
LANDS = {"NGA": "NGN", "TUR": "TRY", "SEN": "XOF", "WLD": ""}


def economy(currency="NGN", inflation=0.0, reserves_left=1.0, first_rate=150.0):
    """A peg from 2012 to 2020, at 150 from 2014. Its reserves fall to that share in mid-2020."""
    months = pd.period_range("2012-01", "2020-12", freq="M").astype(str)
    age = np.arange(len(months))
    values = {
        "usd_rate": np.where(age < 24, first_rate, 150.0),
        "cpi": 100 * (1 + inflation) ** (age / 12),
        "reserves": np.where(age < len(months) - 6, 4e4, 4e4 * reserves_left),
    }
    rows = pd.DataFrame(values).assign(currency=currency, month=months)
    return rows.melt(["currency", "month"], var_name="indicator")[
        ["indicator", "currency", "month", "value"]
    ]


def world_bank(rows, updated="2021-01-15", most=150):
    """An `answer` that pages its replies, and mixes years, quarters and blanks among the months."""

    def paged(request, items, wrap):
        page = int(request.query["page"])
        head = {
            "page": page,
            "pages": -(-len(items) // most),
            "per_page": str(most),
            "total": len(items),
        }
        return Reply(json.dumps(head | {"source": wrap(items[(page - 1) * most : page * most])}))

    def answer(request):
        path = request.path.removeprefix("/v2/sources/15")
        if not path:
            return Reply(json.dumps([{"page": "1"}, [{"id": "15", "lastupdated": updated}]]))
        if path in ("/series", "/country"):
            listed = [{"id": one, "value": one} for one in (SERIES if path == "/series" else LANDS)]
            return paged(request, listed, lambda items: [{"concept": [{"variable": items}]}])
        lands, series = re.fullmatch(r"/country/(.+)/series/(\w+)/time/all", path).groups()
        items = []
        for land in lands.split(";"):
            own = rows[(rows.indicator == SERIES[series]) & (rows.currency == LANDS[land])]
            values = dict(zip(own.month.str.replace("-", "M"), own.value, strict=True))
            for time, value in (values | {"2019": 1.0, "2019Q1": 1.0, "2011M12": None}).items():
                ids = {"Country": land, "Series": series, "Time": time}
                items.append(
                    {"variable": [{"concept": k, "id": v} for k, v in ids.items()], "value": value}
                )
        return paged(request, items, lambda page: {"id": "15", "data": page})

    return answer
