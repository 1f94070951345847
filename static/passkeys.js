// Passkeys, which no browser offers without script. The challenge comes in the page, and the
// answer goes back in an ordinary form.
"use strict";

/**
 * @param {HTMLFormElement} form
 * @returns {Promise<Credential | null>}
 */
function askAuthenticator(form) {
  const options = JSON.parse(form.dataset.options ?? "");
  return form.dataset.passkey === "create"
    ? navigator.credentials.create({ publicKey: PublicKeyCredential.parseCreationOptionsFromJSON(options) })
    : navigator.credentials.get({ publicKey: PublicKeyCredential.parseRequestOptionsFromJSON(options) });
}

for (const form of document.querySelectorAll("form")) {
  const answer = form.querySelector("input[name=credential]");
  if (!(answer instanceof HTMLInputElement) || !window.PublicKeyCredential?.parseRequestOptionsFromJSON) continue;
  form.hidden = false;
  document.querySelector("[data-no-passkeys]")?.remove();
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    try {
      answer.value = JSON.stringify(await askAuthenticator(form));
      form.submit();
    } catch {
      form.querySelector(".error")?.removeAttribute("hidden");
    }
  });
}
