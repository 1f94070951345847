## On every page

skip = Skip to main content
nav-label = Main
nav-launcher = My applications
nav-catalogue = Catalogue
nav-requests = My requests
nav-approvals = Approvals
nav-admin = Administration
sign-in = Sign in
sign-out = Sign out
cancel = Cancel
optional = (optional)
search = Search
search-no-match = Nothing matches your search.
send-email = Send email
go-back = Go back
go-home = Go to my applications
pager-label = Pages
pager-first = First page
pager-next = Next page

## Fields, by the name that each has in a form

field-login_id = Login ID
field-password = Password
field-new_password = New password
field-email = Email address
field-given_name = Given name
field-family_name = Family name
field-role = Role
field-reason = Reason
field-comment = Comment
field-language = Language
field-change = Change
login-id-or-email = Login ID or email address
login-id-hint = You will sign in with this. Use letters, numbers, dots or hyphens, and no spaces.
family-name-hint = Leave it empty if you have only one name.
label-person = Person
label-application = Application
label-asked = Requested
label-decided-by = Decided by
label-closed = Closed

## What is wrong with a form

error-prefix = Error:
error-summary = There is a problem
error-required = { $field } cannot be empty.
error-too-short = { $field } must have at least { $limit } characters.
error-too-long = { $field } must have { $limit } characters or fewer.
error-control = { $field } cannot contain tabs, line breaks or hidden characters.
error-choice = { $field } must be one of: { $choices }.
error-email = { $field } must look like name@example.org.
error-login-id = { $field } can have only letters, numbers and . - _ + ' @ with no spaces.
error-login-id-taken = That login ID is taken. Choose another.
error-login-id-at = A login ID can contain @ only if it is your own email address.
error-login-id-scripts = A login ID cannot mix alphabets.
error-address-has-account = This email address already has an account. Use "I forgot my login ID" to find it.
error-password-login-id = The password cannot contain your login ID.
error-password-common = That password is too easy to guess. Try a few unrelated words.
error-password-temporary = Choose a password of your own, not the temporary one.
error-current-password = That is not your current password.
error-choose-role = Choose a role.
error-role-held = You already have that role.
error-role-requested = You have already requested that role.
error-request-closed = That request is no longer waiting.
error-decision = Choose Approve or Deny.
error-application-disabled = This application is turned off, so the request can only be denied or left waiting.
error-requester-held = This person's account is suspended or disabled, so the request can only be denied.

## When a page cannot be shown

fault-not-found-title = Page not found
fault-not-found = Check the address. If you followed a link, what it led to may have been removed.
fault-forbidden-title = You cannot do that
fault-forbidden = Your account does not have permission. If you need it, ask an administrator.
fault-stale-form-title = This form is out of date
fault-stale-form = Nothing was changed. You may have signed in again since you opened it, or your browser may be refusing cookies.
open-form-again = Open the form again
fault-malformed-title = That request could not be read
fault-malformed = The address or form was too long, incomplete or damaged. Nothing was changed.
fault-too-large-title = That is too much to send
fault-too-large = This form takes up to { $limit } KB. Go back, make it smaller and send it again.
fault-refused-title = That could not be done
fault-throttled-title = Too many attempts
fault-throttled = There have been too many attempts. Wait 15 minutes to an hour, then try again.
fault-unavailable-title = The portal is not available
fault-unavailable = The portal is busy or cannot reach its database. Try again in a moment.
fault-failed-title = Something went wrong
fault-failed = The fault is ours. If it happens again, give an administrator this reference: { $id }

## After something was done

notice-signed-out = You have signed out.
notice-session-ended = Your session has ended. Sign in again to carry on.
notice-form-signed-out = Your session had ended, so the form was not saved. Sign in to go back to it.
notice-saved = Saved.
notice-password-saved = Your password is saved.
notice-added = Added to your applications.
notice-requested = Your request has been sent. You will get an email when it is decided.
notice-withdrawn = Your request is withdrawn.
notice-decided = Your decision is recorded.
notice-set-up = You are now this portal's administrator.

## Signing in and out

sign-in-refused = That login ID and password did not work. Check them and try again. After several wrong tries, sign-in pauses for a while.
sign-in-pending = Your registration is waiting for an administrator's approval. You will get an email when it is decided.
sign-in-lapsed = That temporary password has expired. Try "I forgot my password", or ask an administrator for a new one.
sign-in-disabled = This account is suspended or disabled. Ask an administrator.
sign-out-effect = This ends your portal session in this browser.
forgot-password-link = I forgot my password
forgot-id-link = I forgot my login ID

## Registering and recovering

register-title = Create an account
register-intro = We will email you a link to choose your password.
register-approval = An administrator may then have to approve your account.
register-domains = Use an address at { $domains }.
register-button = Create account
register-have-account = I already have an account
register-closed-title = Registration is closed
register-closed = An administrator creates accounts for this portal. Ask one to invite you.
register-sent = We have emailed you what to do next.
register-waiting-title = Waiting for approval
register-waiting = Your password is saved. An administrator now has to approve your account, and you will get an email when they decide.
mail-sent-title = Check your email
mail-sent-wait = It can take a few minutes. Look in your spam folder too.
forgot-password-title = Reset your password
forgot-password-intro = We will email you a link to choose a new one. Your current password keeps working until you do.
forgot-password-sent = If that matches an account that can be recovered, we have emailed it a link that works for one hour.
forgot-id-title = Find your login ID
forgot-id-intro = We will email you every login ID that belongs to your address.
forgot-id-sent = If any account has that address, we have emailed its login ID there.
link-dead-title = This link no longer works
link-dead = It has expired or been used. If you have already chosen a password, sign in with it.
link-ask-again = Ask for a new link
link-locked = Sign-in to this account is paused after too many wrong passwords. Try this link again later, or ask an administrator to reset the account.

## Passwords and the account

password-choose = Choose your password
password-choose-intro = A few unrelated words make a password that is strong and easy to remember.
password-change = Change your password
password-change-intro = You will be signed out everywhere else.
password-current = Current password
password-save = Save password
password-show = Show
password-hide = Hide
rule-length = Use at least { $limit } characters.
rule-common = Avoid common passwords and patterns.
rule-login-id = Leave out your login ID.
account-title = My account
account-name = Your name
account-save-name = Save name
setup-title = Create the first administrator
setup-intro = This account will run the portal. You can add other administrators later.
setup-email-hint = Password recovery and requests go here.
setup-button = Create administrator
setup-dead-title = This set-up link no longer works
setup-dead = It has expired or been used. While the portal has no administrator, it prints a new link each time it starts.

## The launcher

launcher-search = Find an application
launcher-grid = Grid
launcher-list = List
launcher-arrange = Arrange
launcher-arrange-intro = Move applications within their section, mark favourites, or hide what you do not use.
launcher-done = Done
launcher-favourites = Favourites
launcher-other = Other
launcher-hidden = Hidden
launcher-favourite = Add { $app } to favourites
launcher-unfavourite = Remove { $app } from favourites
launcher-hide = Hide { $app }
launcher-show = Show { $app }
launcher-earlier = Move { $app } up
launcher-later = Move { $app } down
launcher-empty = You have no applications yet.
launcher-more = Find more in the catalogue
launcher-hidden-count =
    { $count ->
        [one] Show 1 hidden application
       *[other] Show { $count } hidden applications
    }

## The catalogue and requests

catalogue-search = Find an application
catalogue-new = Available to you
catalogue-more = More roles in applications you have
catalogue-add = Add to my applications
catalogue-needs-approval = Needs approval
catalogue-no-approval = No approval needed
catalogue-empty = You already have everything that can be requested.
app-your-roles = Your roles
app-open = Open { $app }
app-request = Request access
app-take = Choose a role
app-reason-hint = Tell the approver what you need it for. Up to 1,000 characters.
app-send-request = Send request
requests-empty = You have not requested anything.
requests-withdraw = Withdraw request
status-pending = Waiting for a decision
status-approved = Approved
status-denied = Denied
status-withdrawn = Withdrawn

## Deciding

approvals-empty = Nothing is waiting for you.
approvals-review = Review request
decide-title = Access request
decide-comment-hint = The requester will see it. Up to 1,000 characters.
decide-as = You are deciding as { $name }.
decide-approve = Approve
decide-deny = Deny
decide-closed = This request is closed. There is nothing more to do.
decide-must-sign-in = This role is sensitive. To decide, sign in as { $name }.
decide-sign-in = Sign in to decide
decide-own = You are signed in as the requester, and nobody decides their own request. This link is for { $name }.
decide-switch = Sign out and continue
decide-removed-title = You can no longer decide this request
decide-removed = Its approvers have changed since this link was sent.
decide-unknown-title = Request not found
decide-unknown = Check that the whole link was copied. The request may also be someone else's to decide, or have been removed.
link-expired-title = This link has expired
link-expired-waiting = The request is still waiting for a decision.
link-renew = Email me a new link
link-renewed = We have sent a new link to the address that the old one went to.

## The demo

demo-bar = This is a demo. Its people and applications are invented.
demo-open-mailbox = Open the demo mailbox
demo-sign-in = Sign in as admin, approver or user with the password that was printed at start-up, or create an account.
demo-mailbox = Demo mailbox
demo-mailbox-intro = The demo sends no mail. Everything it would send, to anyone, is shown here with the newest first.
demo-mailbox-empty = No mail yet. Create an account or request an application.
demo-to = To
demo-app = This page stands in for the real application, which its tile would open.
demo-no-access-title = You do not have access
demo-no-access = You may be able to request this application.
