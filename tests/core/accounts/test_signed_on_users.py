"""Whom a provider's claims lead to, and with which roles."""

import pytest
from django.db import IntegrityError

from core.accounts.models import Provider, SecondFactor, User
from core.accounts.roles import role_names
from tests.core.accounts.support import NEW, actions, change, is_in, logged_in, new_browser, signed_on
from tests.support import PASSWORD


def user_of(browser):
    return browser.last.context["user"]


@pytest.fixture
def taking_over(provider):
    Provider.objects.update(takes_over_users=True)
    return provider


def test_the_first_sign_on_makes_the_user_and_later_ones_follow_the_groups(provider, idp):
    first = signed_on(provider)
    anna = User.objects.get()
    assert (anna.username, anna.get_full_name(), anna.email) == ("anna", "Anna Prøve", "anna@example.org")
    assert (anna.institution.name, role_names(anna)) == ("Lender A", ["officer"])
    signed_on(provider)

    idp.person |= {"groups": ["Publishers"], "preferred_username": "renamed", "email": "new@example.org"}
    assert role_names(user_of(signed_on(provider))) == ["publisher"]
    assert first.get("/cases/").status_code == 403

    idp.person["groups"] = ["Canteen", ""]
    assert "in no group that gives access" in signed_on(provider).last.text
    assert (is_in(first), role_names(User.objects.get())) == (False, [])
    assert actions(anna) == ["user.created", "user.changed", "user.changed"]


@pytest.mark.parametrize(
    ("name", "claims", "userinfo", "gets_in"),
    [
        ("groups", {"groups": "CN=Valuers,OU=Branch 2"}, {}, True),
        ("realm_access.roles", {"realm_access": {"roles": ["Valuers"]}}, {}, True),
        ("https://a.example/roles", {"https://a.example/roles": [{}, 1, "Valuers"]}, {}, True),
        ("groups", {"groups": None}, {"groups": ["Valuers"]}, True),
        ("groups", {"groups": None}, {"groups": ["Valuers"], "sub": "another"}, False),
        ("groups", {"groups": ["valuers", "Valuers 2"]}, {}, False),
        ("roles", {}, {}, False),
    ],
)
def test_groups_as_providers_send_them(provider, idp, name, claims, userinfo, gets_in):
    Provider.objects.update(groups_claim=name)
    idp.person |= claims
    idp.userinfo = userinfo
    assert (is_in(signed_on(provider)), User.objects.exists()) == (gets_in, gets_in)


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("LENDER\\Søren Å", "LENDER-Søren-Å"),
        ("x" * 500, "x" * 140),
        (None, "anna@example.org"),
        ("OWNER", "OWNER-2"),
    ],
)
def test_any_name_gives_a_valid_and_free_user_name(provider, idp, owner, given, name):
    idp.person["preferred_username"] = given
    assert user_of(signed_on(provider)).username == name


@pytest.mark.parametrize("victim", ["outsider", "superuser"])
def test_no_claim_reaches_another_institutions_user_or_a_superuser(taking_over, idp, request, victim):
    user = request.getfixturevalue(victim)
    before = User.objects.values().get(pk=user.pk)
    idp.person |= {"sub": str(user.pk), "preferred_username": victim, "email": user.email}
    idp.person |= {"is_superuser": True, "groups": ["Valuers", "superuser"], "institution": "Lender B"}
    made = user_of(signed_on(taking_over))
    assert (made.username, made.institution.name, role_names(made)) == (
        f"{victim}-2",
        "Lender A",
        ["officer"],
    )
    assert User.objects.values().get(pk=user.pk) == before


def test_the_same_subject_is_another_user_at_another_institution_or_issuer(provider, make_provider):
    users = [user_of(signed_on(one)) for one in (provider, make_provider("Lender B"))]
    User.objects.update(issuer="https://former.example")
    users.append(user_of(signed_on(provider)))
    assert [(user.username, user.institution.name) for user in users] == [
        ("anna", "Lender A"),
        ("anna-2", "Lender B"),
        ("anna-3", "Lender A"),
    ]


def test_a_providers_user_cannot_be_made_a_superuser_or_be_moved(admin, provider, outsider):
    anna = user_of(signed_on(provider))
    form = {"username": "ap", "is_active": "on", "is_superuser": "on", "institution": outsider.institution_id}
    admin.post(f"/admin/accounts/user/{anna.pk}/change/", form)
    assert User.objects.values_list("is_superuser", "institution__name").get(username="ap") == (
        False,
        "Lender A",
    )
    with pytest.raises(IntegrityError):
        User.objects.filter(pk=anna.pk).update(is_superuser=True)


def test_a_local_user_is_taken_over_by_address_and_loses_the_password(taking_over, idp, owner):
    with_password = logged_in("owner")
    SecondFactor.objects.create(user=owner, key="A" * 32, last_step=0)
    idp.person["email"] = "Owner@Example.org"
    assert user_of(signed_on(taking_over)) == owner
    assert (is_in(with_password), is_in(logged_in("owner")), SecondFactor.objects.count()) == (
        False,
        False,
        0,
    )
    assert actions(owner) == ["user.taken_over", "user.changed"]

    idp.person["sub"] = "one who was given the address later"
    assert user_of(signed_on(taking_over)) != owner


@pytest.mark.parametrize(("allowed", "verified"), [(False, True), (True, False), (True, "false")])
def test_but_only_where_that_is_chosen_and_the_address_is_not_in_doubt(
    provider, idp, owner, allowed, verified
):
    Provider.objects.update(takes_over_users=allowed)
    idp.person |= {"email": owner.email, "email_verified": verified}
    assert user_of(signed_on(provider)).username == "anna"


def test_a_user_deactivated_here_stays_out(provider):
    signed_on(provider)
    User.objects.update(is_active=False)
    assert "has been deactivated here" in signed_on(provider).last.text
    assert User.objects.get().is_active is False


def test_no_password_gets_round_the_provider(provider, settings, mailoutbox):
    settings.MAIL_ENABLED = True
    browser = signed_on(provider)
    assert "are managed there" in change(browser, "", NEW).text
    assert "are managed there" in browser.get("/accounts/two-step/").text
    anna = User.objects.get()
    anna.set_password(PASSWORD)  # As `changepassword` would.
    anna.save()
    new_browser().post("/accounts/password/reset/", {"email": anna.email})
    assert (is_in(logged_in("anna")), mailoutbox) == (False, [])


def test_guessing_passwords_does_not_lock_a_providers_user_out(provider):
    signed_on(provider)
    assert [logged_in("anna", "guess").last.status_code for _ in range(5)][-1] == 429
    assert is_in(signed_on(provider))


def test_a_superuser_makes_the_user_local_by_setting_a_password(admin, provider):
    browser = signed_on(provider)
    admin.post(f"/admin/accounts/user/{user_of(browser).pk}/password/", {"password1": NEW, "password2": NEW})
    assert not is_in(browser)
    assert logged_in("anna", NEW).get("/jobs/").url.startswith("/accounts/password/")
    assert user_of(signed_on(provider)).username == "anna-2"
