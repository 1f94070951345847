// Clients that nobody here wrote, set up with the values that the administration shows.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import * as client from "openid-client";
import { PASSWORD, atLocalhost, freePort, launch, serve, visitor } from "./harness.js";
import { apache, application, eventually, run } from "./servers.js";

const browser = await launch();
after(() => browser.close());

const site = (url) => `
[[user]]
login_id = "ziga"
email = "ziga@example.org"
given_name = "Žiga"
password = "${PASSWORD}"
roles = ["cases:editor"]

[[user]]
login_id = "nightly"
service = true
roles = ["cases:reader"]

[[app]]
slug = "cases"
name = "Case Files"
url = "${url}"
access = "approval"
approvers = ["approver"]
role = [{ slug = "reader", name = "Reader" }, { slug = "editor", name = "Editor", includes = ["reader"] }]
`;

/** A portal under a path, with its administrator at the application's empty form. */
async function portal(t, origin) {
  const served = await serve(t, ["--demo"], await atLocalhost("/door"));
  served.apply(site(origin));
  const visit = (options) => visitor(t, browser, served.url, { elsewhere: [origin], ...options });
  const admin = await visit();
  await admin.open("/admin");
  await admin.signIn("admin");
  await eventually(() => "the application is there", async () => (await admin.open("/admin/apps/cases")).ok());
  await admin.click("Register a client");
  await admin.page.getByText("Sign-out, secret and other settings").click();
  return { ...served, visit, admin, shown: (id) => admin.page.locator(`pre#${id}`).textContent() };
}

test("Apache's mod_auth_openidc signs in, is told of a sign-out, and asks for one", async (t) => {
  const [origin, app] = [`http://127.0.0.1:${await freePort()}`, await application(t)];
  const { admin, shown, visit, url } = await portal(t, origin);
  await admin.check("openid-form");
  await admin.fill({
    redirect_uris: `${origin}/private/calback`,
    post_logout_redirect_uris: `${origin}/bye`,
    backchannel_logout_uri: `${origin}/private/callback?logout=backchannel`,
  });
  await admin.press("Register client");
  await admin.check("openid-registered");
  await apache(t, origin, app, `
    OIDCProviderMetadataURL ${await shown("discovery")}
    OIDCClientID ${await shown("id")}
    OIDCClientSecret ${await shown("secret")}
    OIDCScope "openid profile email"
    OIDCPKCEMethod S256
    <Location /private>
      AuthType openid-connect
      Require claim roles:reader
    </Location>`);

  const ziga = await visit();
  await ziga.open(`${origin}/private/report?year=2031`);
  await ziga.sees("redirect URI that is not registered");
  await ziga.check("openid-misconfigured");
  await admin.open("/admin/apps/cases/openid");
  assert.match(await admin.page.locator(".compared").innerText(), /Sent\s+\S+\/callback\s+Allowed\s+\S+\/calback/);
  await admin.check("openid-failures");
  await admin.fill({ redirect_uris: `${origin}/private/callback` });
  await admin.press("Save");

  await ziga.open(`${origin}/private/report?year=2031`);
  await ziga.sees("You will then go on to Case Files");
  await ziga.signIn("ziga");
  await ziga.sees("Inside the application");
  const { headers, url: reached } = app.last();
  assert.deepEqual([reached, headers.oidc_claim_email, headers.oidc_claim_roles], ["/private/report?year=2031", "ziga@example.org", "reader,editor"]);

  await ziga.open("/logout");
  await ziga.press("Sign out");
  const isSentAway = async () => (await ziga.open(`${origin}/private/`)).url().startsWith(`${url}/login`);
  await eventually(() => "Apache ends its session", isSentAway);
  await ziga.signIn("ziga");
  await ziga.open(`${origin}/private/callback?logout=${encodeURIComponent(`${origin}/bye`)}`);
  assert.equal(ziga.page.url(), `${origin}/bye`);
  assert.ok(await isSentAway());

  await ziga.signIn("user");
  await ziga.sees("Request");
  assert.equal(ziga.page.url(), `${url}/apps/cases?refused=1`);
  await admin.open("/admin/settings/keys");
  await admin.press("Replace keys");
  await admin.check("openid-keys");
});

test("Authlib signs in, refreshes, revokes, and acts as a service account", async (t) => {
  const port = await freePort();
  const origin = `http://127.0.0.1:${port}`;
  const { admin, shown, visit } = await portal(t, origin);
  await admin.fill({ redirect_uris: `${origin}/callback`, client_secret: "a+b/c=", service_account: "nightly" });
  await admin.press("Register client");
  const script = fileURLToPath(new URL("../servers/authlib_client.py", import.meta.url));
  const env = { ...process.env, NO_PROXY: "*", no_proxy: "*", AUTHLIB_INSECURE_TRANSPORT: "1" };
  await run(t, "python3", [script, String(port), await shown("issuer"), "a+b/c="], { env }, origin, "/ready");

  const ziga = await visit({ javaScriptEnabled: false });
  const answer = async (route) => (await ziga.open(origin + route)).json();
  await ziga.open(origin);
  await ziga.signIn("ziga");
  const { id_token, userinfo } = await answer("/seen");
  assert.deepEqual([id_token.name, id_token.roles, userinfo.sub], ["Žiga", ["reader", "editor"], id_token.sub]);
  const renewed = await answer("/renew");
  assert.deepEqual([renewed.before.username, renewed.after], ["ziga", { active: false }]);
  const service = await answer("/service");
  assert.deepEqual([service.username, service.roles], ["nightly", ["reader"]]);
});

test("openid-client, as a public client with ES256, on a port that was not registered", async (t) => {
  const app = await application(t);
  const origin = `http://127.0.0.1:${app.port}`;
  const { admin, shown, visit, apply } = await portal(t, origin);
  await admin.fill({ redirect_uris: "http://127.0.0.1/cb", post_logout_redirect_uris: "http://127.0.0.1/bye" });
  await admin.page.getByLabel(/^\s*Public/).check();
  await admin.page.getByLabel("ES256").check();
  await admin.press("Register client");
  const execute = [client.allowInsecureRequests, client.enableNonRepudiationChecks];
  const config = await client.discovery(new URL(await shown("issuer")), await shown("id"), { id_token_signed_response_alg: "ES256" }, client.None(), { execute });

  const ziga = await visit();
  async function signIn(more, onTheWay) {
    const checks = { pkceCodeVerifier: client.randomPKCECodeVerifier(), expectedState: client.randomState(), expectedNonce: client.randomNonce(), maxAge: 300 };
    const address = client.buildAuthorizationUrl(config, {
      redirect_uri: `${origin}/cb`, scope: "openid email", state: checks.expectedState, nonce: checks.expectedNonce, max_age: "300",
      code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier), code_challenge_method: "S256", ...more,
    });
    await onTheWay(address);
    await ziga.page.waitForURL(`${origin}/cb*`);
    const { method, url, body } = app.last();
    const headers = { "content-type": "application/x-www-form-urlencoded" };
    return client.authorizationCodeGrant(config, new Request(origin + url, { method, headers, body: body || null }), checks);
  }
  await assert.rejects(signIn({ prompt: "none" }, (address) => ziga.open(address.href)), { error: "login_required" });
  const first = await signIn({ login_hint: "ziga" }, async (address) => {
    await ziga.open(address.href);
    await ziga.fill({ password: PASSWORD });
    await ziga.press("Sign in");
  });
  // Posted from another site, which the browser sends no cookie with, and posted back.
  const second = await signIn({ prompt: "none", response_mode: "form_post" }, async (address) => {
    await ziga.open(origin);
    const inputs = [...address.searchParams].map(([name, value]) => `<input name="${name}" value="${value}">`);
    await ziga.page.setContent(`<form method="post" action="${address.href.split("?")[0]}">${inputs.join("")}<button>Go</button></form>`);
    await ziga.page.getByRole("button").click();
  });
  assert.equal(second.claims().sid, first.claims().sid);

  const refreshed = await client.refreshTokenGrant(config, first.refresh_token);
  assert.equal((await client.fetchUserInfo(config, refreshed.access_token, first.claims().sub)).email_verified, true);
  const fromThePage = ([address, token]) => fetch(address, { headers: { authorization: `Bearer ${token}` } }).then((answer) => answer.json());
  assert.equal((await ziga.page.evaluate(fromThePage, [config.serverMetadata().userinfo_endpoint, refreshed.access_token])).email, "ziga@example.org");

  apply(`[[user]]\nlogin_id = "ziga"\nroles = []`);
  await assert.rejects(client.refreshTokenGrant(config, refreshed.refresh_token), { error: "invalid_grant" });
  await ziga.open(client.buildEndSessionUrl(config, { post_logout_redirect_uri: `${origin}/bye`, state: "s" }).href);
  await ziga.page.locator("main").getByRole("button", { name: "Sign out" }).click();
  await ziga.page.waitForURL(`${origin}/bye?state=s`);
});
