// The configurations in docs/front-ends.md, with a real KDC and real certificates.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { freePort, launch, serve, visitor } from "./harness.js";
import { eventually, httpd, proxy, scratch, send } from "./servers.js";

const SECRET = "0123456789abcdef0123456789abcdef";
const MANUAL = readFileSync(new URL("../../docs/front-ends.md", import.meta.url), "utf8");

/** Starts a portal that is published at `origin`, and returns the manual's configuration for it. */
async function portal(t, origin, language, settings, changes) {
  const listen = `127.0.0.1:${await freePort()}`;
  await serve(t, ["--demo"], {
    PORTICO_LISTEN: listen,
    PORTICO_PUBLIC_URL: origin,
    PORTICO_TRUSTED_PROXIES: "127.0.0.1",
    PORTICO_FRONT_END_HEADER: "X-Signed-In",
    PORTICO_FRONT_END_SECRET: SECRET,
    ...settings,
  });
  const written = MANUAL.split(`\`\`\`${language}\n`)[1].split("```")[0];
  const all = Object.entries({ "127.0.0.1:8080": listen, "THE-SECRET": SECRET, ...changes });
  return all.reduce((text, [from, to]) => text.replaceAll(from, to), written);
}

test("a Kerberos ticket signs in through Apache", async (t) => {
  const [{ folder, write }, kdc, origin] = [scratch("kerberos"), await freePort(), `http://localhost:${await freePort()}`];
  const realm = `EXAMPLE.TEST = {
    kdc = 127.0.0.1:${kdc}
    kdc_listen = 127.0.0.1:${kdc}
    kdc_tcp_listen = 127.0.0.1:${kdc}
    database_name = ${folder}/principals
    key_stash_file = ${folder}/stash
  }`;
  const defaults = "default_realm = EXAMPLE.TEST\ndns_lookup_kdc = false\ndns_canonicalize_hostname = false\nqualify_shortname = \"\"";
  const config = write("krb5.conf", `[libdefaults]\n${defaults}\n[realms]\n${realm}\n`);
  const kerberos = { KRB5_CONFIG: config, KRB5_KDC_PROFILE: config, KRB5CCNAME: join(folder, "tickets"), KRB5RCACHETYPE: "none" };
  const [env, keytab] = [{ ...process.env, ...kerberos }, join(folder, "portal.keytab")];
  const tool = (program, words, input) => execFileSync(program, words, { env, input, stdio: "pipe" });
  tool("kdb5_util", ["create", "-s", "-P", "for this test alone"]);
  for (const query of ["addprinc -pw ticket approver", "addprinc -randkey HTTP/localhost", `ktadd -k ${keytab} HTTP/localhost`]) {
    tool("kadmin.local", ["-q", query]);
  }
  chmodSync(keytab, 0o644);
  const daemon = spawn("krb5kdc", ["-n"], { env, stdio: "ignore" });
  t.after(async () => daemon.kill() && (await once(daemon, "exit")));
  await eventually(() => "a ticket", async () => tool("kinit", ["approver"], "ticket\n"));

  const settings = await portal(t, origin, "apache", { PORTICO_FRONT_END_REALM: "EXAMPLE.TEST" }, { "/etc/apache2/portal.keytab": keytab });
  await httpd(t, origin, ["headers", "auth_gssapi"], settings, kerberos);
  const forged = { "x-signed-in": "admin@EXAMPLE.TEST", "portico-front-end-secret": SECRET };
  assert.equal((await send(origin, "/front-end", forged)).status, 401);
  assert.equal((await send(origin, "/login", forged)).status, 200, "the header is removed, so there is no redirect");

  const browser = await launch();
  const person = await visitor(t, browser, origin);
  t.after(() => browser.close());
  await person.open("/account");
  await person.check("sign-in-with-front-end");
  const button = await person.page.getByRole("link", { name: "work sign-on" }).getAttribute("href");
  const words = ["-sSL", "--noproxy", "*", "-b", "", "--negotiate", "-u", ":", "-H", "X-Signed-In: admin@EXAMPLE.TEST"];
  assert.match(tool("curl", [...words, origin + button]).toString(), /approver@example.org/);
});

test("a client certificate signs in through nginx", async (t) => {
  const [{ folder }, port] = [scratch("certificates"), await freePort()];
  const issue = (name, subject, ...more) => {
    const files = ["-keyout", `${name}.key`, "-out", `${name}.pem`];
    const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"];
    execFileSync("openssl", ["req", "-x509", ...key, ...files, "-subj", subject, ...more], { cwd: folder, stdio: "pipe" });
  };
  const signed = ["-CA", "people-ca.pem", "-CAkey", "people-ca.key"];
  issue("people-ca", "/CN=People");
  issue("portal", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost");
  issue("approver", "/O=Example/CN=approver", ...signed);
  issue("sly", "/O=Example/CN=admin,x", ...signed);
  issue("homemade", "/CN=admin");
  const origin = `https://localhost:${port}`;
  const settings = await portal(t, origin, "nginx", {}, { "/etc/nginx": folder, "listen 443": `listen 127.0.0.1:${port}` });
  await proxy(t, "nginx", settings, origin, "/login");

  const account = (name) => {
    const certificate = name ? ["--cert", `${name}.pem`, "--key", `${name}.key`] : [];
    const words = ["-sSL", "--noproxy", "*", "--cacert", "portal.pem", "-b", "", "-H", "X-Signed-In: admin", ...certificate];
    return execFileSync("curl", [...words, `${origin}/account`], { cwd: folder, encoding: "utf8" });
  };
  assert.match(account("approver"), /approver@example.org/);
  for (const name of ["", "sly"]) assert.match(account(name), /<h1>Sign in/);
  assert.match(account("homemade"), /SSL certificate error/);
});
