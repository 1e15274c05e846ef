// Asks the server, and lists what it warns of.
import { form } from "./design.js";

export const urls = document.getElementById("designer").dataset;

/** The answer's JSON, or null once the failure has been shown. */
export async function post(url, fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  // As for HTMX, a refusal comes as one line of text.
  const headers = { "X-CSRFToken": form.elements.csrf_token.value, "HX-Request": "true" };
  const response = await fetch(url, { method: "POST", body, headers }).catch(() => null);
  const type = response?.headers.get("Content-Type") ?? "";
  if (response?.ok && type.includes("json")) return response.json();
  const said = type.startsWith("text/plain") && (await response.text());
  warn([said || document.getElementById("failure").dataset.offline], "danger");
  return null;
}

/** @param {string[]} messages */
export function warn(messages, tone = "warning") {
  const alert = (textContent) =>
    Object.assign(document.createElement("p"), { className: `alert alert-${tone}`, textContent });
  document.getElementById("warnings").replaceChildren(...messages.map(alert));
}
