// Signing in through oidc-provider, which nobody here wrote.
import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import http from "node:http";
import { text } from "node:stream/consumers";
import { after, test } from "node:test";
import Provider from "oidc-provider";
import { atLocalhost, freePort, launch, serve, visitor } from "./harness.js";

const browser = await launch();
after(() => browser.close());

const SECRET = "up/stream+secret=";

/** It signs in whoever is typed, and says of them what `people` does. */
async function upstream(t, issuer, callback, people) {
  const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" });
  const provider = new Provider(issuer, {
    clients: [{ client_id: "portico", client_secret: SECRET, redirect_uris: [callback] }],
    jwks: { keys: [key] },
    pkce: { required: () => true },
    features: { devInteractions: { enabled: false } },
    claims: { profile: ["preferred_username", "given_name", "family_name", "groups"], email: ["email", "email_verified"] },
    ttl: { Interaction: 600, Session: 600, Grant: 600, AccessToken: 600, IdToken: 600 },
    findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId, ...people[accountId] }) }),
  });
  const endpoints = provider.callback();
  const server = http.createServer(async (request, response) => {
    if (!request.url.startsWith("/interaction/")) return endpoints(request, response);
    if (request.method === "GET") {
      response.setHeader("content-type", "text/html");
      return response.end("<!doctype html><link rel=icon href=data:,><form method=post><input name=who><button>Continue</button></form>");
    }
    const accountId = new URLSearchParams(await text(request)).get("who");
    if (!people[accountId]) return provider.interactionFinished(request, response, { error: "access_denied" });
    const grant = new provider.Grant({ accountId, clientId: "portico" });
    grant.addOIDCScope("openid profile email");
    await provider.interactionFinished(request, response, { login: { accountId }, consent: { grantId: await grant.save() } });
  });
  await once(server.listen(new URL(issuer).port, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
}

test("an administrator adds a provider, a newcomer gets an account, and an owner links theirs", async (t) => {
  const [{ url }, issuer] = [await serve(t, ["--demo"], await atLocalhost("/door")), `http://127.0.0.1:${await freePort()}`];
  const visit = () => visitor(t, browser, url, { elsewhere: [issuer] });
  const admin = await visit();
  await admin.open("/admin/settings");
  await admin.signIn("admin");
  await admin.click("Providers");
  await admin.click("Add a provider");
  await admin.check("provider-form");
  await admin.fill({ name: "State ID", issuer, client_id: "portico", client_secret: "mistyped", groups: "CN=RN,DC=state = nurses" });
  await admin.page.getByLabel("Make an account for anyone new").check();
  await admin.press("Add provider");
  await admin.sees("cannot be reached");

  const people = {
    s1: { preferred_username: "kim", given_name: "Kim", family_name: "Ødegård", email: "kim@state.example", email_verified: true, groups: ["CN=RN,DC=state"] },
    s2: { email: "user@example.org", email_verified: true },
  };
  await upstream(t, issuer, await admin.page.locator("pre#callback").textContent(), people);
  const answer = async (person, who) => {
    await person.fill({ who });
    await person.press("Continue");
  };
  const kim = await visit();
  await kim.open("/account");
  await kim.check("sign-in-with-provider");
  await kim.click("Sign in with State ID");
  await answer(kim, "nobody");
  await kim.sees("State ID did not sign you in");
  await kim.click("Sign in with State ID");
  await answer(kim, "s1");
  await kim.sees("did not work");
  await kim.check("provider-failed");
  await admin.page.reload();
  await admin.sees("401 invalid_client");
  await admin.check("provider-settings");
  await admin.fill({ client_secret: SECRET });
  await admin.press("Save");

  await kim.click("Sign in with State ID");
  assert.equal(kim.page.url(), `${url}/account`);
  await kim.sees("kim@state.example");
  await kim.check("account-of-provider");
  await admin.open("/admin/groups/nurses");
  await admin.click("Kim Ødegård");
  await admin.sees("They sign in through a provider");
  await admin.check("person-of-provider");
  await admin.open("/admin/settings/providers");
  await admin.check("providers");

  const owner = await visit();
  await owner.open("/account/providers");
  await owner.click("Sign in with State ID");
  await answer(owner, "s2");
  await owner.sees("already has your email address");
  await owner.signIn("user");
  await owner.press("Link State ID");
  await answer(owner, "s2");
  await owner.sees("Your account is linked");
  await owner.check("linked-sign-ins");
  await owner.open("/logout");
  await owner.press("Sign out");
  await owner.click("Sign in with State ID");
  assert.ok((await owner.tiles()).length > 0);
});
