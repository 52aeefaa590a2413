"""A clean file of each kind that has columns, as a header and rows. Figures are made up or from examples/."""

import csv

from tests.support import EXAMPLES
from tests.valuation.batches.support import HEADER, worked_rows

_EXAMPLES = {
    "averages": "worked/averages.csv",
    "bonds": "nykredit-2009/bonds.csv",
    "correlations": "notes/made-up-correlations.csv",
    "curve": "notes/made-up-curve.csv",
    "notes": "notes/DDBO-502-B.csv",
    "share_adjustments": "notes/made-up-adjustments.csv",
    "share_assumptions": "notes/made-up-assumptions.csv",
    "share_prices": "notes/made-up-share-prices.csv",
    "swaps": "made-up-2009/swaps.csv",
    "volatilities": "made-up-2009/volatilities.csv",
}
_OWN = {
    "sheets": [
        HEADER,
        *worked_rows("A"),
        "B,2009-10-13,farm,mortgage_loan,1250400,1300750,5,240,annuity,yes,",
        "B,2009-10-13,farm,down_payment,310000,,,,,,",
        "C,2009-11-02,dwelling,new_cash_loan,1600000,,,,,,",
        "C,2009-11-02,dwelling,down_payment,425500,,,,,,",
    ],
    "quotes": [
        "date,isin,price,outstanding,yield",
        "2009-09-11,DK0009757296,95.13,41250300000,4.56",
        "2009-09-11,DK0009761645,94.70,18400125000,4.59",
        "2009-09-14,DK0009757296,95.20,41250300000,4.55",
        "2009-09-14,DK0009761645,94.85,18399750000,4.57",
    ],
    "rates": [
        "date,series,value",
        *("2009-09-11,FX_USD,510.25", "2009-09-14,FX_USD,511.10", "2009-09-11,FX_JPY,5.62"),
        *("2009-09-14,FX_JPY,5.63", "2009-09-11,LONG_BOND,5.21", "2009-09-14,LONG_BOND,5.24"),
    ],
    "index_factors": [
        "date,isin,factor",
        "2009-01-01,DK0009922916,1.8542",
        "2009-07-01,DK0009922916,1.8731",
    ],
    "drawings": [
        "date,isin,drawn,price",
        *("2009-07-01,DK0009757296,1.2534,100", "2009-10-01,DK0009757296,4.75,100"),
        "2009-10-01,DK0009279887,12.5,104.6",
    ],
    "haircuts": [
        "valid_from,bank,currency,from_years,to_years,haircut",
        *("2024-06-14,ECB,EUR,0,3,1.5", "2024-06-14,ECB,EUR,3,10,4.25", "2024-06-14,ECB,EUR,10,,9"),
    ],
    "price_index": [
        "date,price_index,value",
        *("2009-03-31,dwelling,92.4", "2009-06-30,dwelling,91.85", "2009-06-30,farm,104.5"),
    ],
    "fixings": [
        "isin,from,to,coupon",
        "DK0009279887,2008-10-01,2009-03-31,5.25",
        "DK0009279887,2009-04-01,2009-09-30,3.8125",
    ],
    "prepayments": [
        "date,isin,prepaid,loan_size,outstanding,cash_rate",
        "2009-07-01,DK0009757296,4.5,500000,812400000,4.2",
        "2009-10-01,DK0009757296,18.25,500000,640350000,4.2",
        "2009-10-01,DK0009757296,31,3000000,95125000,4.4",
    ],
    "tables": [
        "valid_from,table,currency,coupon,term,price",
        *("2009-10-22,A,DKK,6,25,84.30", "2009-10-22,A,DKK,6,30,82.00", "2009-10-22,C,DKK,8,,92.00"),
    ],
}
KINDS = sorted([*_EXAMPLES, *_OWN])
_MOST_ROWS = 30


def clean_file(kind):
    lines = _OWN.get(kind) or (EXAMPLES / _EXAMPLES[kind]).read_text(encoding="utf-8").splitlines()
    header, *rows = csv.reader(lines[: _MOST_ROWS + 1])
    return header, rows
