// The API's own routes, called with the user's key. The key lasts as long as the browser's tab.

const root = new URL("..", import.meta.url);
export const key = {
  get: () => sessionStorage.getItem("searisk-key"),
  set: (value) => sessionStorage.setItem("searisk-key", value),
};
const authorised = (headers = {}) => (key.get() ? { ...headers, Authorization: `Bearer ${key.get()}` } : headers);
const unreachable = () => new Error("The server does not answer. Check that it is running, then try again.");

function refusal(status, text) {
  let details = {};
  try {
    details = JSON.parse(text);
  } catch {
    // A proxy's own page, with no problem document.
  }
  return Object.assign(new Error(details.detail ?? `The server answered ${status}. Try again.`), { status, errors: details.errors });
}

export async function request(method, path, body, headers = {}) {
  const sent = body === undefined ? {} : { body: JSON.stringify(body) };
  if (sent.body) headers = { ...headers, "Content-Type": "application/json" };
  const response = await fetch(new URL(path, root), { method, headers: authorised(headers), ...sent }).catch(() => {
    throw unreachable();
  });
  if (!response.ok) throw refusal(response.status, await response.text());
  return response;
}

export const call = async (...parts) => (await request(...parts)).json();
export const get = (path) => call("GET", path);
export const blob = async (path) => (await request("GET", path)).blob();

// Gives the dataset. `onImport` hears of its job until that ends.
export async function upload(path, files, onSent, onImport) {
  let job = await send(path, files, onSent);
  const address = `jobs/${job.jobID}`;
  for (let pause = 100; ["accepted", "running"].includes(job.status); pause = Math.min(1.3 * pause, 1000)) {
    onImport(job);
    await new Promise((resolve) => setTimeout(resolve, pause));
    // The import outlasts a restart of the server, so only a refusal ends the wait.
    job = await get(address).catch((error) => (error.status < 500 && error.status !== 429 ? Promise.reject(error) : job));
  }
  if (job.status === "dismissed") throw new Error("The import was cancelled.");
  return get(`${address}/results`);
}

// Unlike fetch, this tells how much has been sent.
function send(path, files, onProgress) {
  return new Promise((resolve, reject) => {
    const sender = new XMLHttpRequest();
    sender.open("POST", new URL(path, root));
    for (const [name, value] of Object.entries(authorised({ Prefer: "respond-async" }))) sender.setRequestHeader(name, value);
    sender.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    sender.onerror = () => reject(unreachable());
    sender.onload = () => (sender.status < 300 ? resolve(JSON.parse(sender.responseText)) : reject(refusal(sender.status, sender.responseText)));
    const body = new FormData();
    for (const file of files) body.append("files", file);
    sender.send(body);
  });
}

let description;

export async function openapi() {
  description ??= await get("openapi.json");
  return description;
}
