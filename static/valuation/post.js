// Sends JSON, or a form with a file, to the server, and tells a lapsed login from a server that does not answer.

export class LoggedOut extends Error {}

const PATIENCE_MS = 20000;

// From the cookie if possible, as logging in again in another tab changes the token.
const csrfToken = () =>
  document.cookie.match(/(?:^|; )[\w-]*csrftoken=([^;]+)/)?.[1] ?? document.querySelector("[name=csrfmiddlewaretoken]").value;

export async function postJson(url, body, options = {}) {
  const isForm = body instanceof FormData;
  const response = await fetch(url, {
    ...options,
    method: "POST",
    headers: { ...(isForm ? {} : { "Content-Type": "application/json" }), "X-CSRFToken": csrfToken() },
    body: isForm ? body : JSON.stringify(body),
    redirect: "manual",
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  if (response.type === "opaqueredirect" || response.status === 403) throw new LoggedOut();
  return response.json();
}
