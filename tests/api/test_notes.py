from tests.bonds.notes.conftest import FILES, H_AND_M, ISIN, example, load


def test_a_note_comes_share_by_share(api):
    for kind in FILES:
        load(kind, example(kind).read_text())
    load("share_prices", "date,share,close", f"2014-06-23,{H_AND_M},279")
    basket = api.get(f"notes/{ISIN}/").json()["basket"]
    # 551 and a seventh of 2 × 0.50 more, over a start of 380.
    assert (basket[1]["end_price"], basket[1]["return_pct"]) == ("551.14285714", "45.03759398")
    assert basket[1]["ends"][0]["units"] == "2"
    assert (basket[3]["ends"][3]["listed"], basket[3]["ends"][3]["day"]) == ("2014-03-24", "2014-03-25")
    assert (basket[5]["return_pct"], basket[5]["counted_pct"]) == ("120", "70")
    early = api.get(f"notes/{ISIN}/", {"date": "2013-06-03"}).json()["basket"][0]
    assert (early["start_price"], early["end_price"], early["ends"][0]["status"]) == ("75", None, "pending")
