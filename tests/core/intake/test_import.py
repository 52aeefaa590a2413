import contextlib
import hashlib
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.db import IntegrityError, connection, transaction

from bonds.models import Quote
from core.audit.log import history
from core.errors import InputError
from core.intake import registry, runs
from core.intake.columns import Column
from core.intake.models import Import
from core.intake.services import import_file
from core.intake.sources import Source
from core.messages import Message
from tests.core.intake.prices import Prices
from tests.core.intake.support import CLEAN, refusal_of, workbook
from tests.support import run_command

pytestmark = pytest.mark.usefixtures("prices")


def load(text, **options):
    return import_file(
        "prices", Source("prices.csv", text if isinstance(text, bytes) else text.encode()), **options
    )


def counts(done):
    return done.new, done.changed, done.unchanged


def test_an_import_is_stored_and_recorded(table_admin):
    done = load(CLEAN, actor=table_admin)
    assert dict(Quote.objects.values_list("isin", "price")) == {
        "Å1": Decimal("95.125"),
        "B2": Decimal("102.5"),
    }
    assert Import.objects.get() == done
    assert (done.user, done.file_name) == (table_admin, "prices.csv")
    assert done.digest == hashlib.sha256(CLEAN.encode()).hexdigest()
    [entry] = history(done)
    assert (entry.action, entry.actor, entry.details["digest"]) == ("file.imported", table_admin, done.digest)
    with pytest.raises(IntegrityError), transaction.atomic():
        Import.objects.update(file_name="another.csv")


def test_importing_again_doubles_nothing_even_with_more_decimals_than_are_stored():
    text = CLEAN.replace("95.125", "95.12345678901234567")
    assert [counts(load(text)), counts(load(text))] == [(2, 0, 0), (0, 0, 2)]
    assert Quote.objects.count() == 2


def test_a_missing_column_keeps_what_is_stored_and_an_empty_cell_clears_it():
    load(CLEAN)
    assert counts(load("date,isin,price\n2009-09-01,Å1,96\n2009-09-03,C,1\n")) == (1, 1, 0)
    assert Quote.objects.values_list("price", "outstanding").get(isin="Å1") == (96, 200_000)
    load("date,isin,price,outstanding\n2009-09-01,Å1,96,\n")
    assert Quote.objects.get(isin="Å1").outstanding is None


def test_a_dry_run_shows_old_and_new_and_stores_nothing():
    load(CLEAN)
    done = load(CLEAN.replace("102.5", "103"), dry_run=True)
    [example] = done.examples
    assert [str(part) for part in (*example["key"], *example["fields"][0])] == [
        "2 September 2009",
        "B2",
        "price",
        "102.5",
        "103",
    ]
    assert (Quote.objects.get(isin="B2").price, Import.objects.count()) == (Decimal("102.5"), 1)


def test_every_fault_is_listed_with_row_and_column_and_nothing_is_stored():
    text = (
        "dato;fondskode;kurs\n01-09-2009;A;95\n31-09-2009;B;1.2.3\n01-09-2009;UNKNOWN;95\n"
        "01-09-2009;;#I/T\n01-09-2009;A;96\n01-09-2009;C;95;4\n31-09-2009;D;95\n"
    )
    problems = refusal_of(load, text).problems
    assert [(problem.row, problem.field, problem.code) for problem in problems] == [
        (3, "dato", "not_a_date"),
        (3, "kurs", "not_a_number"),
        (4, "fondskode", "invalid"),
        (5, "fondskode", "required"),
        (5, "kurs", "formula_error"),
        (6, "kurs", "conflicting_rows"),
        (7, None, "too_many_cells"),
        (8, "dato", "not_a_date"),
    ]
    assert str(problems[5].message) == "1 September 2009, A is 96 here, but 95 in row 2."
    assert not Quote.objects.exists()
    assert not Import.objects.exists()


def test_a_fault_in_a_workbook_names_the_sheet():
    error = refusal_of(load, workbook(["date", "isin", "price"], [], [date(2009, 9, 1), "A", "x"]))
    assert str(error).startswith("Sheet, row 3, price:")


def test_a_repeated_row_counts_once():
    done = load(CLEAN + "1-9-2009,Å1,95.1250,200.000\n")
    assert (counts(done), len(done.notices)) == ((2, 0, 0), 1)


@pytest.mark.parametrize(("row", "field"), [("A,99999999999999", "price"), ("THIRTEEN-LONG,1", "isin")])
def test_what_the_database_cannot_hold_is_a_fault_of_its_row(row, field):
    [problem] = refusal_of(load, f"{CLEAN}2009-09-03,{row}\n").problems
    assert (problem.row, problem.field) == (4, field)


def test_a_refusal_while_storing_undoes_what_was_written(prices, monkeypatch):
    def store(rows, run):
        Prices.store(prices, rows, run)
        raise InputError(Message("Too late."))

    monkeypatch.setattr(prices, "store", store)
    refusal_of(load, CLEAN)
    assert not Quote.objects.exists()


def test_the_list_of_faults_has_an_end(monkeypatch):
    monkeypatch.setattr(runs, "MAX_PROBLEMS", 3)
    problems = refusal_of(load, CLEAN + "x,A,1\n" * 10).problems
    assert [problem.row for problem in problems] == [4, 5, 6, None]


def test_dates_that_could_have_the_month_first_are_pointed_out():
    text = "date,isin,price\n09/01/2009,A,95\n"
    assert list(map(str, load(text).notices)) == ["The day is read first, so “09/01/2009” is 9 January 2009."]
    assert load(text + "13/01/2009,A,95\n").notices == []


def test_a_header_alone_is_refused():
    assert "no rows" in str(refusal_of(load, "date,isin,price\n"))


def test_a_foreign_format_is_recognised_by_content():
    done = load('<prices><price isin="A" date="2009-09-01">95,5</price></prices>')
    assert (Quote.objects.get().price, str(done.notices[0])) == (Decimal("95.5"), "Read as: Made-up XML.")
    assert (
        str(refusal_of(load, '<prices>\n<price isin="A">1</price></prices>'))
        == "row 2, date: A value is needed."
    )


def test_a_file_of_another_kind_is_told_as_such():
    @registry.register
    class Names(Prices):
        kind, columns, formats = "names", (Column("name"), Column("town")), ()

    assert str(refusal_of(load, "name,town\na,b\n")) == "The file looks like names, not prices."
    assert registry.likeliest(Source("file", b"date,isin,spot\n")).kind == "prices"
    assert registry.likeliest(Source("file", b"date,spot\n")) is None


def test_the_number_of_queries_does_not_grow_with_each_row(django_assert_max_num_queries):
    text = "date,isin,price\n" + "".join(f"2009-09-01,S{number},95\n" for number in range(1000))
    with django_assert_max_num_queries(20):
        load(text)
    with django_assert_max_num_queries(20):
        assert counts(load(text.replace(",95", ",96"))) == (0, 1000, 0)


def test_the_command(tmp_path):
    file = tmp_path / "prices.csv"
    file.write_text("isin;Slutkurs;note\nA;95,5;\n")
    arguments = ("import_data", "prices", file, "--date", "1/9/2009", "--column", "slutkurs=price")
    out, err = run_command(*arguments, "--dry-run")
    assert out == "prices: 1 new, 0 changed, 0 unchanged\n"
    assert "left out: note" in err
    assert not Quote.objects.exists()
    run_command(*arguments)
    assert Quote.objects.values_list("date", "price").get() == (date(2009, 9, 1), Decimal("95.5"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["price", "x.csv"], "The kinds are: prices"),
        (["prices", "absent.csv"], "There is no file absent.csv"),
        (["prices", "x.csv", "--date", "soon"], "--date: “soon” is not a date"),
        (["prices", "x.csv", "--column", "a=b"], "HEADER=COLUMN"),
    ],
)
def test_the_command_answers_bad_arguments_with_a_message(arguments, words):
    with pytest.raises(CommandError, match=words):
        run_command("import_data", *arguments)


def test_a_changed_list_is_shown_from_its_first_difference():
    changes = runs.Changes()
    changes.add_changed(["A"], {"rates": ([1, 2, 3, 4, 5, 6.5], [1, 2, 3, 4, 5, 7.5])})
    [[_, old, new]] = changes.examples[0]["fields"]
    assert (str(Message.from_json(old)), str(Message.from_json(new))) == ("…; 6.5", "…; 7.5")


@pytest.mark.django_db(transaction=True)
def test_two_imports_at_once_store_each_row_once(prices, monkeypatch):
    both_have_read = threading.Barrier(2, timeout=60)
    monkeypatch.setattr(prices, "check", lambda rows, run: both_have_read.wait())

    def work(text):
        with contextlib.closing(connection):
            return counts(load(text))

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(work, [CLEAN, CLEAN])) == [(0, 0, 2), (2, 0, 0)]
