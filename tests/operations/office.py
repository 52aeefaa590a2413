"""A lender's staff and systems at work on a running installation, each in a thread."""

import itertools
import random
import threading
import traceback
from collections import Counter
from contextlib import contextmanager, suppress

from django.conf import settings
from django.test import Client
from django.utils.crypto import get_random_string

from core.accounts.models import User as Account
from tests.api.support import authorization, make_key
from tests.operations.ledger import Ledger
from tests.operations.users import Administrator, ApiUser, BatchUser, Officer, UnansweredError
from tests.processes import wait_until
from tests.tables.support import publish_edition
from valuation.batches.running import SHEETS_A_PART

MOST_ROUNDS = 5000
TWO_PARTS = SHEETS_A_PART + 20  # sheets, so that the workers share a batch


class Office:
    def __init__(self, web, *, officers, api_clients, batch_sheets, think_seconds=0.0, imports=True):
        self.web, self.batch_sheets, self._think_seconds = web, batch_sheets, think_seconds
        self.ledger, self.requests, self.errors = Ledger(), [], []
        self.abandoned = False
        self._closing = threading.Event()
        self._random = random.Random(9)
        self._corrections = itertools.count(1)
        self.newest_edition = publish_edition().pk

        key = make_key()
        self._institution = key.institution
        self.users = [
            *(self._at_browser(Officer, f"officer{n}", is_officer=True) for n in range(officers)),
            *(ApiUser(self, f"client{n}", self._api_client(make_key())) for n in range(api_clients)),
            BatchUser(self, "batch", self._api_client(key)),
        ]
        if imports:
            self.users.append(self._at_browser(Administrator, "administrator", is_table_admin=True))

    def _api_client(self, key):
        return self.web.client(headers=authorization(key))

    def _at_browser(self, kind, name, **roles):
        session = Client()
        session.force_login(Account.objects.create_user(name, institution=self._institution, **roles))
        token = get_random_string(32)
        cookies = {
            settings.SESSION_COOKIE_NAME: session.cookies[settings.SESSION_COOKIE_NAME].value,
            settings.CSRF_COOKIE_NAME: token,
        }
        return kind(self, name, self.web.client(cookies=cookies, headers={"X-CSRFToken": token}))

    def think(self):
        self._closing.wait(self._random.uniform(0, 2 * self._think_seconds))

    def publish_correction(self):
        """Supersede the edition with one of made-up rates, in which tables A and C both differ."""
        step = next(self._corrections) / 10
        averages = [f"DKK callable 6 {term} {8.2 + step:.1f}" for term in (25, 30)]
        rates = {"LONG_BOND": f"{9.4 + 2 * step:.1f}"}
        self.newest_edition = publish_edition(averages=averages, rates=rates, reason="Load").pk

    def wait_for(self, condition, what):
        """As `wait_until`, but ends at once if a user has met a fault."""
        wait_until(lambda: self.errors or condition(), seconds=240, what=what)
        assert not self.errors, self.errors[0]

    def wait_for_rounds(self, rounds=1, of=object):
        """Until each user of the class has finished that many more."""
        goals = {user: user.rounds + rounds for user in self.users if isinstance(user, of)}
        self.wait_for(lambda: all(user.rounds >= goal for user, goal in goals.items()), "the users' rounds")

    def statuses(self, since=0):
        return Counter(request.status for request in self.requests[since:])

    @contextmanager
    def at_work(self):
        """On leaving, each user finishes the round in hand."""
        threads = [threading.Thread(target=self._work, args=[user], daemon=True) for user in self.users]
        for thread in threads:
            thread.start()
        try:
            yield self
        except BaseException:
            self.abandoned = True
            raise
        finally:
            self._closing.set()
            for thread in threads:
                thread.join()
        assert not self.errors, self.errors[0]

    def _work(self, user):
        try:
            while user.rounds < MOST_ROUNDS and not self._closing.is_set():
                with suppress(UnansweredError):
                    user.work()
                user.rounds += 1
                self.think()
        except Exception:
            self.errors.append(traceback.format_exc())
        finally:
            user.client.close()
