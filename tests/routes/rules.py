"""Who may use each route. A route that is not listed here fails the tests.

The world's cases, batches and jobs belong to the institution of `owner`, `colleague` and `key`.
`outsider` is an officer, and `other_key` a key, of another institution.
"""

from typing import NamedTuple

NO_ONE = frozenset()
SUPERUSER = frozenset({"superuser"})
TABLE_ADMINS = SUPERUSER | {"table_admin"}
ADMINISTRATORS = TABLE_ADMINS | {"publisher"}
OWN_OFFICERS = SUPERUSER | {"owner", "colleague"}
OFFICERS = OWN_OFFICERS | {"outsider"}
USERS = OFFICERS | ADMINISTRATORS
OWN_KEY = frozenset({"key"})
# `narrow_key` has every scope but the one that the route's rule names.
KEYS = OWN_KEY | {"other_key"}
# The last two belong to an institution that has been deactivated.
SHUT_OUT = frozenset({"deactivated", "revoked_key", "expired_key", "closed", "closed_key"})
EVERYONE = USERS | KEYS | {"nobody", "narrow_key"} | SHUT_OUT


class Rule(NamedTuple):
    """`arguments` and `query` are filled in from the world. `post` is for POST where it differs."""

    who: frozenset
    arguments: str = ""
    query: str = ""
    post: frozenset | None = None
    scope: str | dict | None = None


def admin_model(name, view, add=NO_ONE, change=NO_ONE, delete=NO_ONE):
    row = "{" + name + "}"
    return {
        f"admin:{name}_changelist": Rule(view),
        f"admin:{name}_add": Rule(add),
        f"admin:{name}_change": Rule(view, row, post=change),
        f"admin:{name}_history": Rule(view, row),
        f"admin:{name}_delete": Rule(delete, row),
    }


def imported(*names):
    """Administrators look at these, and table administrators remove them."""
    models = (admin_model(name, ADMINISTRATORS, delete=TABLE_ADMINS) for name in names)
    return {route: rule for model in models for route, rule in model.items()}


RULES = {
    "home": Rule(USERS),
    "set_language": Rule(EVERYONE),
    "login": Rule(EVERYONE),
    # No one has given a password, so all are sent to the login.
    "login_code": Rule(NO_ONE),
    # The world's provider is switched off. tests/core/accounts has one that runs.
    "sign_on": Rule(NO_ONE, "{accounts_institution}"),
    "sign_on_return": Rule(NO_ONE, "{accounts_institution}"),
    "second_factor": Rule(USERS),
    "logout": Rule(USERS),
    "password_change": Rule(USERS),
    "password_reset": Rule(EVERYONE),
    "password_reset_confirm": Rule(EVERYONE, "MQ no-token"),
    "jobs:list": Rule(USERS),
    "jobs:detail": Rule(OWN_OFFICERS, "{job}"),
    "jobs:progress": Rule(OWN_OFFICERS, "{job}"),
    "jobs:retry": Rule(OWN_OFFICERS, "{job}"),
    "jobs:dismiss": Rule(OWN_OFFICERS, "{job}"),
    "intake:upload": Rule(TABLE_ADMINS),
    "intake:template": Rule(TABLE_ADMINS, "quotes"),
    "intake:preview": Rule(frozenset({"table_admin"}), "{upload}"),
    "intake:confirm": Rule(frozenset({"table_admin"}), "{upload} 0"),
    "intake:faults": Rule(frozenset({"table_admin"}), "{upload}"),
    "intake:discard": Rule(TABLE_ADMINS, "{upload}"),
    "intake:history": Rule(ADMINISTRATORS),
    "intake:import": Rule(ADMINISTRATORS, "{intake_import}"),
    "bonds:list": Rule(USERS),
    "bonds:rates": Rule(USERS),
    "bonds:rate": Rule(USERS, "LONG_BOND"),
    "bonds:curves": Rule(USERS),
    "bonds:enter_rate": Rule(TABLE_ADMINS),
    "bonds:enter_quote": Rule(TABLE_ADMINS),
    "bonds:enter_series": Rule(TABLE_ADMINS),
    "bonds:correct_series": Rule(TABLE_ADMINS, "{isin}"),
    "bonds:series": Rule(USERS, "{isin}"),
    "bonds:cash_flow": Rule(USERS, "{isin}"),
    "figures:list": Rule(USERS),
    "figures:reprice": Rule(ADMINISTRATORS),
    "figures:curve": Rule(USERS, "{figures_usedcurve}"),
    "figures:calibrations": Rule(USERS),
    "figures:calibration": Rule(USERS, "{figures_calibration}"),
    "figures:parameter_sets": Rule(USERS),
    "figures:estimate": Rule(TABLE_ADMINS),
    "figures:fit": Rule(TABLE_ADMINS),
    "figures:parameter_set": Rule(USERS, "{figures_parameterset}"),
    "figures:copy_parameter_set": Rule(TABLE_ADMINS, "{figures_parameterset}"),
    "figures:use_parameter_set": Rule(TABLE_ADMINS, "{figures_parameterset}"),
    "figures:refinancing": Rule(USERS),
    "notes:list": Rule(USERS),
    "notes:note": Rule(USERS, "{note}"),
    "indices:page": Rule(USERS),
    "indices:figures": Rule(ADMINISTRATORS),
    "holdings:list": Rule(USERS, post=OFFICERS),
    "holdings:portfolio": Rule(OWN_OFFICERS, "{holdings_portfolio}"),
    "holdings:delete": Rule(OWN_OFFICERS, "{holdings_portfolio}"),
    "tables:index": Rule(USERS),
    "tables:overview": Rule(ADMINISTRATORS),
    "tables:choose_publishers": Rule(SUPERUSER),
    "tables:build_first": Rule(TABLE_ADMINS),
    "tables:paste": Rule(TABLE_ADMINS),
    "tables:enter_average": Rule(TABLE_ADMINS),
    "tables:correct_average": Rule(TABLE_ADMINS, "{tables_suppliedaverage}"),
    "tables:rebuild": Rule(TABLE_ADMINS, "{draft}"),
    "tables:leave_out": Rule(TABLE_ADMINS, "{thin_draft} {quoted}"),
    "tables:estimate": Rule(TABLE_ADMINS, "{thin_draft} S"),
    "tables:look_up": Rule(USERS),
    "tables:editions": Rule(USERS),
    "tables:edition": [Rule(USERS, "{edition}"), Rule(ADMINISTRATORS, "{draft}")],
    "tables:export": [Rule(USERS, "{edition} csv"), Rule(ADMINISTRATORS, "{draft} csv")],
    "tables:compare": [Rule(USERS, "{edition} {edition}"), Rule(ADMINISTRATORS, "{edition} {draft}")],
    "tables:table": [Rule(USERS, "{edition} DKK A"), Rule(ADMINISTRATORS, "{draft} DKK A")],
    "tables:cell": [
        Rule(USERS, "{edition} DKK A", "{cell}"),
        Rule(ADMINISTRATORS, "{draft} DKK A", "{cell}"),
    ],
    "tables:average": [
        Rule(USERS, "{edition} DKK callable", "{cell}"),
        Rule(ADMINISTRATORS, "{draft} DKK callable", "{cell}"),
    ],
    "valuation:sheet": Rule(OFFICERS),
    "valuation:preview": Rule(OFFICERS),
    "valuation:series": Rule(OFFICERS),
    "valuation:help": Rule(OFFICERS),
    "loans:index": Rule(OFFICERS),
    "loans:page": Rule(OFFICERS, "redemption"),
    "loans:form": Rule(OFFICERS),
    "loans:answer": Rule(OFFICERS, "redemption"),
    "cases:statement": Rule(OFFICERS),
    "cases:list": Rule(OFFICERS),
    "cases:superseded": Rule(OFFICERS),
    "cases:superseded_workbook": Rule(OFFICERS),
    "cases:new": Rule(OFFICERS),
    "cases:create": Rule(OFFICERS),
    "cases:other_edition": Rule(OFFICERS),
    "cases:reverse": Rule(OFFICERS),
    "cases:paste": Rule(OFFICERS),
    "cases:case": [Rule(OWN_OFFICERS, "{case}"), Rule(OWN_OFFICERS, "{draft_case}")],
    "cases:save": Rule(OWN_OFFICERS, "{draft_case}"),
    "cases:finalise": Rule(OWN_OFFICERS, "{draft_case}"),
    "cases:discard": Rule(OWN_OFFICERS, "{draft_case}"),
    "cases:revise": Rule(OWN_OFFICERS, "{case}"),
    "cases:erase": [Rule(OWN_OFFICERS, "{case}"), Rule(OWN_OFFICERS, "{draft_case}")],
    "cases:decide": Rule(OWN_OFFICERS, "{case} 1"),
    "cases:revision": Rule(OWN_OFFICERS, "{case} 1"),
    "cases:copy": Rule(OWN_OFFICERS, "{case} 1"),
    "cases:what_if": Rule(OWN_OFFICERS, "{case} 1"),
    "cases:report": [Rule(OWN_OFFICERS, "{case} 1 pdf"), Rule(OWN_OFFICERS, "{case} 1 xlsx")],
    "batches:list": Rule(OFFICERS),
    "batches:template": Rule(OFFICERS, "csv"),
    "batches:batch": Rule(OWN_OFFICERS, "{batch}"),
    "batches:sheet": Rule(OWN_OFFICERS, "{batch} 1"),
    "batches:results": Rule(OWN_OFFICERS, "{batch} csv"),
    "batches:delete": Rule(OWN_OFFICERS, "{batch}"),
    "cover:overview": Rule(OFFICERS),
    "cover:example": Rule(OFFICERS, "loans"),
    "cover:new_centre": Rule(OFFICERS),
    "cover:centre": Rule(OWN_OFFICERS, "{cover_capitalcentre}"),
    "cover:delete_centre": Rule(OWN_OFFICERS, "{cover_capitalcentre}"),
    "cover:run": Rule(OWN_OFFICERS, "{cover_run}"),
    "cover:report": Rule(OWN_OFFICERS, "{cover_run} csv"),
    "cover:again": Rule(OWN_OFFICERS, "{cover_run}"),
    "cover:delete": Rule(OWN_OFFICERS, "{cover_run}"),
    "cover:loans": Rule(OWN_OFFICERS, "{cover_run}"),
    "cover:loan": Rule(OWN_OFFICERS, "{cover_run} 1"),
    "cover:open_case": Rule(OWN_OFFICERS, "{cover_run} 1"),
    "api:cover_centres": Rule(KEYS, scope="cover"),
    "api:cover_centre": Rule(OWN_KEY, "{cover_capitalcentre}", scope="cover"),
    "api:cover_runs": Rule(KEYS, scope="cover"),
    "api:cover_run": Rule(OWN_KEY, "{cover_run}", scope="cover"),
    "api:cover_loans": Rule(OWN_KEY, "{cover_run}", scope="cover"),
    "api:cover_report": Rule(OWN_KEY, "{cover_run}", scope="cover"),
    **imported("cover_priceindex"),
    "api:front": Rule(EVERYONE),
    "api:schema": Rule(EVERYONE),
    "api:docs": Rule(EVERYONE),
    "api:unknown": Rule(NO_ONE, "nothing/"),
    "api:key": Rule(KEYS | {"narrow_key"}),
    "api:editions": Rule(KEYS, scope="tables:read"),
    "api:edition_in_force": Rule(KEYS, scope="tables:read"),
    "api:edition": [Rule(KEYS, "{edition}", scope="tables:read"), Rule(NO_ONE, "{draft}")],
    "api:price": Rule(KEYS, scope="tables:read"),
    "api:calculate": Rule(KEYS, scope="calculate"),
    "api:calculate_each": Rule(KEYS, scope="calculate"),
    "api:statements": Rule(KEYS, scope="calculate"),
    "api:cash_loan": Rule(KEYS, scope="calculate"),
    "api:adjustable_rate": Rule(KEYS, scope="calculate"),
    "api:redemption": Rule(KEYS, scope="calculate"),
    "api:valuations": Rule(KEYS, scope={"GET": "valuations:read", "POST": "valuations:write"}),
    "api:valuation": [
        Rule(OWN_KEY, "{case}", scope="valuations:read"),
        Rule(NO_ONE, "{draft_case}"),
    ],
    "api:revisions": Rule(OWN_KEY, "{case}", "replaces=1", scope="valuations:write"),
    "api:erasure": Rule(OWN_KEY, "{case}", scope="valuations:erase"),
    "api:batches": Rule(KEYS, scope="batches"),
    "api:job": Rule(OWN_KEY, "{job}", scope="batches"),
    "api:job_result": Rule(OWN_KEY, "{job}", scope="batches"),
    "api:imports": Rule(KEYS, scope="imports"),
    "api:notes": Rule(KEYS, scope="bonds:read"),
    "api:note": Rule(KEYS, "{note}", scope="bonds:read"),
    "api:bonds": Rule(KEYS, scope="bonds:read"),
    "api:bond": Rule(KEYS, "{isin}", scope="bonds:read"),
    "api:quotes": Rule(KEYS, "{isin}", scope="bonds:read"),
    "api:index": Rule(KEYS, "total", scope="bonds:read"),
    "api:index_members": Rule(KEYS, "total", scope="bonds:read"),
    "api:portfolios": Rule(KEYS, scope="holdings"),
    "api:portfolio": Rule(OWN_KEY, "{holdings_portfolio}", scope="holdings"),
    "admin:index": Rule(ADMINISTRATORS),
    "admin:app_list": [Rule(ADMINISTRATORS, "audit"), Rule(SUPERUSER, "accounts")],
    "admin:login": Rule(NO_ONE),
    "admin:jsi18n": Rule(ADMINISTRATORS),
    "admin:autocomplete": Rule(SUPERUSER, query="app_label=accounts&model_name=user&field_name=institution"),
    "admin:auth_user_password_change": Rule(SUPERUSER, "{accounts_user}"),
    **admin_model("accounts_user", SUPERUSER, add=SUPERUSER, change=SUPERUSER),
    **admin_model("accounts_institution", SUPERUSER, add=SUPERUSER, change=SUPERUSER),
    **admin_model("accounts_provider", SUPERUSER, add=SUPERUSER, change=SUPERUSER),
    **admin_model("api_apikey", SUPERUSER, add=SUPERUSER, change=SUPERUSER),
    **admin_model("webhooks_endpoint", SUPERUSER, add=SUPERUSER, change=SUPERUSER),
    **admin_model("webhooks_delivery", SUPERUSER),
    **admin_model("audit_entry", ADMINISTRATORS),
    **admin_model("parameters_enteredvalue", ADMINISTRATORS, TABLE_ADMINS, TABLE_ADMINS, TABLE_ADMINS),
    **admin_model("tables_edition", ADMINISTRATORS, add=TABLE_ADMINS, change=ADMINISTRATORS),
    **imported("tables_suppliedaverage", "bonds_series", "bonds_quote", "bonds_rate", "bonds_curve"),
    **imported("bonds_publishedcoupon", "bonds_publishedcashflow", "bonds_debtordistribution"),
    **imported("bonds_indexfactor"),
    **imported("returns_publisheddrawing", "holdings_haircutschedule"),
    **imported("figures_prepayment", "figures_volatilityquotes", "notes_note", "notes_shareday"),
    **imported("notes_shareadjustment", "notes_shareassumption", "notes_correlation"),
}
