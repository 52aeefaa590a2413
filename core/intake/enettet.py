"""What every message from e-nettet says about itself: its errors, and its status by code list 26."""

from xml.etree.ElementTree import Element

from core.errors import InputError, Problem
from core.intake.text import quoted, refusal
from core.messages import Message, msg

VERSION = "060"  # of the schemas whose names end in 6, as e-nettet's own client writes it
ACCEPTED, INCOMPLETE, NOTHING_NEW = "1", "3", "Z01"
TEST_MESSAGE = "53"

NOTHING_NEW_NOTICE = msg("e-nettet has nothing new since the date that was asked for (status Z01).")
_REFUSED = {
    "8": msg("e-nettet has rejected the request (status 8), so the message's figures cannot be used."),
    "11": msg("e-nettet says that the data is not available (status 11). Ask again later."),
    "Z02": msg("e-nettet has rejected the request, as its date is not valid (status Z02)."),
}


def _header(root: Element, name: str) -> str:
    return next((header.get(name, "") for header in root.iter("DOCINF")), "").strip().upper()


def status_of(root: Element) -> str:
    """Return the message's status code. A message without one counts as accepted."""
    return _header(root, "Meddelelsens-status").lstrip("0") or ACCEPTED


def is_test(root: Element) -> bool:
    return _header(root, "Meddelelsens_funktion") == TEST_MESSAGE


def check_status(root: Element) -> list[Message]:
    """Return the notices for a message that can be read. Raise InputError for one that must not be used."""
    status = status_of(root)
    errors = [f"{error.get('Fejlkode', '')} {error.get('Fejltekst', '')}" for error in root.iter("FJLTXT")]
    reported = [msg("The message reports an error: {text}", text=quoted(text, 300)) for text in errors[:9]]
    if status in _REFUSED:
        raise InputError(Problem(_REFUSED[status], code="rejected"), *reported)
    if reported and status != NOTHING_NEW:
        raise InputError(*reported)
    notices = {
        ACCEPTED: [],
        INCOMPLETE: [msg("The message says that data from one or more institutions is missing.")],
        NOTHING_NEW: [NOTHING_NEW_NOTICE],
    }
    if status not in notices:
        message = msg("The message has the status “{status}”, which is not known.", status=quoted(status))
        raise refusal(message, "unknown_status")
    return notices[status] + [msg("The message is marked as a test.")] * is_test(root)
