"""`--quick` picks the tests that run in under a minute together. `make test` runs them all."""

STARTS_PROCESSES = {"browser", "deployment", "job_runner", "postgres", "redis_server", "sqlite_deployment"}

# By how their ids begin, after "tests/". These price finely, try thousands of inputs or start commands.
SLOW = (
    *("bonds/pricing/floaters/", "bonds/pricing/notes/test_value", "bonds/pricing/test_convergence"),
    *("bonds/pricing/test_implied", "bonds/pricing/test_kernels", "bonds/pricing/test_monte_carlo"),
    *("core/intake/test_fuzzing", "core/serving/test_settings", "core/test_start_up", "demo/", "upgrade/"),
    *("api/test_generated_client", "misreading/test_slips", "bonds/pricing/test_asset_swaps"),
)
# Of the tests with a database, these few are quick and reach every library that we depend on.
QUICK_WITH_DATABASE = (
    *("api/test_calculate", "api/test_compatibility", "api/test_keys", "api/test_protocol"),
    *("core/accounts/", "core/audit/", "core/jobs/test_running", "core/serving/"),
    *(
        "tables/test_building",
        "valuation/cases/test_services",
        "valuation/reports/",
        "valuation/test_services",
    ),
)


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Only the quick tests: no browser and no server.")


def is_quick(test):
    name, fixtures = test.nodeid.removeprefix("tests/"), set(test.fixturenames)
    if hasattr(test, "callspec"):  # Some tests are given a fixture's name as a parameter.
        fixtures |= {value for value in test.callspec.params.values() if isinstance(value, str)}
    if name.startswith(SLOW) or fixtures & STARTS_PROCESSES:
        return False
    stores = fixtures & {"db", "transactional_db"} or test.get_closest_marker("django_db")
    return not stores or name.startswith(QUICK_WITH_DATABASE)


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[test for test in items if not is_quick(test)])
        items[:] = filter(is_quick, items)
