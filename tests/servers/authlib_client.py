"""An application that signs people in with Authlib. It takes a port, an issuer and a secret."""

import secrets
import sys

from authlib.integrations.flask_client import OAuth
from authlib.integrations.requests_client import OAuth2Session
from flask import Flask, redirect, session, url_for

PORT, ISSUER, SECRET = sys.argv[1:]

app = Flask(__name__)
app.secret_key = secrets.token_bytes(32)
portico = OAuth(app).register(
    "portico",
    client_id="cases",
    client_secret=SECRET,
    server_metadata_url=f"{ISSUER}/.well-known/openid-configuration",
    client_kwargs={"scope": "openid profile email", "code_challenge_method": "S256"},
)


def endpoint(name):
    return portico.load_server_metadata()[f"{name}_endpoint"]


def client(method):
    return OAuth2Session(
        "cases", SECRET, token_endpoint_auth_method=method, revocation_endpoint_auth_method=method
    )


@app.get("/ready")
def ready():
    return {}


@app.get("/")
def start():
    return portico.authorize_redirect(url_for("callback", _external=True))


@app.get("/callback")
def callback():
    token = portico.authorize_access_token()
    session["seen"] = {"id_token": token["userinfo"], "userinfo": portico.userinfo(token=token)}
    session["refresh_token"] = token["refresh_token"]
    return redirect(url_for("seen"))


@app.get("/seen")
def seen():
    return session["seen"]


@app.get("/renew")
def renew():
    posting = client("client_secret_post")
    token = posting.refresh_token(endpoint("token"), session["refresh_token"])
    before = posting.introspect_token(endpoint("introspection"), token["access_token"]).json()
    posting.revoke_token(endpoint("revocation"), token["refresh_token"]).raise_for_status()
    after = posting.introspect_token(endpoint("introspection"), token["access_token"]).json()
    return {"before": before, "after": after}


@app.get("/service")
def service():
    basic = client("client_secret_basic")
    token = basic.fetch_token(endpoint("token"), grant_type="client_credentials")
    return basic.introspect_token(endpoint("introspection"), token["access_token"]).json()


app.run("127.0.0.1", int(PORT))
