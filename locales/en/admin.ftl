## Text that only administrators see, and that needs a name because code chooses it.

field-name = Name
field-slug = Short name
field-description = Description
field-url = Link
field-category = Category
field-access = Who gets access
field-icon = Icon
field-image = Image
field-roles = Roles
field-includes = Roles that come with it
field-sensitive = Sensitive
field-approver = New approver
field-member = New member
field-group = Group
field-title = Job title
field-unit = Unit
field-to = Person or group
field-until = Last day
field-time_zone = Time zone
field-registration = Registration
field-registration_domains = Only these email domains may register
field-trusted_domains = These email domains need no approval
slug-hint = Used in addresses and files, and cannot be changed. Leave it empty to have one made from the name.

error-slug = { $field } can have only the letters a to z, numbers and . - _ and must start and end with a letter or number.
error-url = { $field } must be a full address that starts with https:// or http://, with no password in it.

access-name-everyone = Everyone
access-everyone = Anyone who can sign in has it.
access-name-self-service = Self-service
access-self-service = People take it from the catalogue in one click.
access-name-approval = By approval
access-approval = People request it from the catalogue, and an approver decides.
access-name-assigned = Assigned
access-assigned = Only administrators give it, and it is not in the catalogue.

attempt-LOGIN = Signed in
attempt-BADUSER = No such account
attempt-AMBIGUOUS = The address belongs to several accounts
attempt-BADPWD = Wrong password
attempt-BREAKIN = Suspended by failures
attempt-ACCDISABLE = Suspended or disabled by an administrator
attempt-PENDING = The registration awaits approval
attempt-PWDEXPIRED = The temporary password had lapsed

notice-done = Done.
notice-unchanged = That was already so. Nothing changed.
notice-removed = Removed.
notice-invited = The account is created, and its invitation is on its way.
notice-reset = Reset. A temporary password is on its way.
notice-rejected = The registration is rejected.
notice-granted = The role is granted.
notice-revoked = The role is revoked.
notice-member-added = Added to the group.
notice-member-removed = Removed from the group.
notice-approver-added = The approver is added.
notice-approver-removed = The approver is removed.
notice-mail-queued = The message is queued. Reload this page to see how it went.
