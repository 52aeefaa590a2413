from django.contrib.auth.models import AbstractUser
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from core.accounts.signon.addresses import check_issuer

# Picks the users whose `may_log_in` is true.
MAY_LOG_IN = models.Q(is_active=True) & ~models.Q(institution__is_active=False)


class Institution(models.Model):
    """A lender. Its cases are seen by its own officers and keys alone."""

    name = models.CharField(_("name"), max_length=200, unique=True)
    is_active = models.BooleanField(
        _("active"),
        default=True,
        db_default=True,
        help_text=_("Untick to log out all its users, and to stop their logins, its keys and its webhooks."),
    )

    class Meta:
        ordering = ["name"]
        verbose_name = _("institution")
        verbose_name_plural = _("institutions")

    def __str__(self) -> str:
        return self.name


class User(AbstractUser):
    institution = models.ForeignKey(
        Institution, models.PROTECT, null=True, blank=True, verbose_name=_("institution")
    )
    is_officer = models.BooleanField(
        _("valuation officer"), default=False, help_text=_("Values sheets, and sees the institution's cases.")
    )
    is_table_admin = models.BooleanField(
        _("table administrator"),
        default=False,
        help_text=_("Imports market data, builds editions and sets parameters."),
    )
    is_publisher = models.BooleanField(
        _("publisher"), default=False, help_text=_("Reviews and publishes editions.")
    )
    must_change_password = models.BooleanField(default=False, db_default=False, editable=False)
    # Part of what signs the user's sessions and reset links, so a new value ends them all.
    session_salt = models.CharField(max_length=32, default="", db_default="", editable=False)
    # Who the user is at the institution's provider. Both are empty for a local user.
    issuer = models.CharField(max_length=255, default="", db_default="", editable=False)
    subject = models.CharField(max_length=255, default="", db_default="", editable=False)

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")
        constraints = [
            models.CheckConstraint(
                condition=models.Q(is_officer=False) | models.Q(institution__isnull=False),
                name="an_officer_has_an_institution",
                violation_error_message=_("A valuation officer must belong to an institution."),
            ),
            models.CheckConstraint(
                condition=models.Q(subject="") | models.Q(is_superuser=False, institution__isnull=False),
                name="a_superuser_is_local",
            ),
            models.UniqueConstraint(
                fields=["institution", "issuer", "subject"],
                condition=~models.Q(subject=""),
                name="one_user_for_each_subject",
            ),
        ]

    @property
    def is_local(self) -> bool:
        """Return whether the user logs in with a password, and not through a provider."""
        return not self.subject

    @property
    def may_log_in(self) -> bool:
        return self.is_active and (self.institution is None or self.institution.is_active)

    @property
    def has_second_factor(self) -> bool:
        return hasattr(self, "second_factor")

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        plain = super()._get_session_auth_hash(secret)  # type: ignore[misc]
        # Without a salt it is Django's own, so that an upgrade logs no one out.
        if not self.session_salt:
            return plain
        return salted_hmac(self.session_salt, plain, secret, algorithm="sha256").hexdigest()


class SecondFactor(models.Model):
    """The key that a local user's authenticator app makes its codes from."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="second_factor")
    key = models.CharField(max_length=32)
    # The half minute of the last code used, counted from 1970. Only a later code is accepted.
    last_step = models.BigIntegerField()
    recovery_digests = models.JSONField(default=list)

    def __str__(self) -> str:
        return str(self.user)


class Provider(models.Model):
    """An institution's OpenID Connect provider, and which of its groups give which role."""

    GROUP_FIELDS = {
        "is_officer": "officer_groups",
        "is_table_admin": "table_admin_groups",
        "is_publisher": "publisher_groups",
    }

    institution = models.OneToOneField(Institution, models.PROTECT, verbose_name=_("institution"))
    is_active = models.BooleanField(
        _("active"), default=True, help_text=_("Untick to stop sign-on and log out those who use it.")
    )
    issuer = models.CharField(
        _("issuer address"),
        max_length=255,
        validators=[check_issuer],
        help_text=_("Exactly as the provider gives it, without /.well-known/openid-configuration."),
    )
    client_id = models.CharField(_("client ID"), max_length=255)
    client_secret = models.CharField(_("client secret"), max_length=1000)
    scopes = models.CharField(
        _("scopes to ask for"),
        max_length=255,
        default="openid profile email",
        help_text=_("Some providers send the groups only if “groups” is added here."),
    )
    groups_claim = models.CharField(
        _("claim with the groups"),
        max_length=255,
        default="groups",
        help_text=_("Such as groups, roles or realm_access.roles."),
    )
    officer_groups = models.TextField(_("valuation officers"), blank=True)
    table_admin_groups = models.TextField(_("table administrators"), blank=True)
    publisher_groups = models.TextField(_("publishers"), blank=True)
    takes_over_users = models.BooleanField(
        _("take over users by e-mail address"),
        default=False,
        help_text=_(
            "At the first sign-on, the institution's user with the same address is used in place of a new "
            "one, and loses the password. Tick this only if people cannot choose their own address at the "
            "provider."
        ),
    )

    class Meta:
        ordering = ["institution__name"]
        verbose_name = _("sign-on provider")
        verbose_name_plural = _("sign-on providers")

    def __str__(self) -> str:
        return str(self.institution)

    def clean(self) -> None:
        if not any(getattr(self, field).strip() for field in self.GROUP_FIELDS.values()):
            raise ValidationError(_("Name a group for at least one role, or no one can sign on."))

    def roles_for(self, groups: set[str]) -> dict[str, bool]:
        """Return, by each role's field on the user, whether a member of these groups has the role."""
        return {
            role: any(line.strip() in groups - {""} for line in getattr(self, field).splitlines())
            for role, field in self.GROUP_FIELDS.items()
        }
