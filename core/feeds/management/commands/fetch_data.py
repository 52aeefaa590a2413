from typing import Any

from core import commands
from core.errors import InputError
from core.feeds import inbox, jobs
from core.feeds.addresses import addresses
from core.jobs.inline import run_now
from core.messages import Message, msg


class Command(commands.Command):
    help = "Fetch the addresses in KONTANT_FETCH and read the inbox now, as the schedule would."

    def handle(self, *args: Any, **options: Any) -> None:
        runs = [(jobs.FETCH, f"{one.kind} {one.host}", one.params) for one in addresses()]
        runs += [(jobs.INBOX, file.name, file.params) for file in inbox.waiting()]
        if not runs:
            self.notice(msg("No address is set in KONTANT_FETCH, and no file waits in KONTANT_INBOX."))
        failures = []
        for name, label, params in runs:
            try:
                self.stdout.write(f"{label}: {Message.from_json(run_now(name, params)['summary'])}")
            except InputError as error:
                failures += [
                    Message("{label}: {fault}", label=label, fault=p.as_message()) for p in error.problems
                ]
        if failures:
            raise InputError(*failures)
